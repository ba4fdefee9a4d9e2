"""What one row of a variables table stands for: a distribution, an unknown, a search or an observation."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import ClassVar

from betasheet.errors import InputError, ParameterError
from betasheet.formula.scalars import as_text
from betasheet.probability import Constant, Distribution, Truncated
from betasheet.probability.kinds import DISTRIBUTION_KINDS, DistributionKind
from betasheet.reliability.tables.records import VariableRecord
from betasheet.reliability.tables.spread import AGREEMENT, read_sd
from betasheet.reliability.tables.vocabulary import (
    BOUNDS,
    DISTRIBUTIONS,
    MOMENTS,
    NUMERIC,
    PARAS,
    TRUNCATION,
    Field,
    distribution_kind,
)
from betasheet.sheet.tables.numbers import has_percent_sign, looks_numeric
from betasheet.sheet.tables.surroundings import empty_source
from betasheet.sheet.tables.words import keyword, quoted, suggestion


@dataclass(frozen=True)
class SolveRow:
    """A `solve` row: an unknown, between `min` and `max`, that makes its residual zero."""

    kind: ClassVar[str] = "solve"
    min: float
    max: float


@dataclass(frozen=True)
class SearchRow:
    """A `search` row: an input that takes the value between `min` and `max` that is worst for g."""

    kind: ClassVar[str] = "search"
    min: float
    max: float


@dataclass(frozen=True)
class ObservedRow:
    """An `observed` row: a reading `mean` with an error of `sd`, or else a range from `min` to `max`."""

    kind: ClassVar[str] = "observed"
    mean: float | None
    sd: float | None
    min: float
    max: float
    text: str | None
    """The prediction, where the Cell holds it as text."""


_KINDS_BY_NAME = {kind.name: kind for kind in DISTRIBUTION_KINDS}
_PARAMETER_COLUMNS = {field.name.lower(): field for field in NUMERIC}
_ENDS = (Field.MIN, Field.MAX)
_UNBOUNDED = re.compile(r"[-+−]?(∞|inf|infinity)")
# In SDs: about 1% of a uniform's width, which allows for a rounded mean.
_MEAN_AGREEMENT = 0.035
_TAIL = 1.5  # in SDs: a cut that keeps only what lies beyond keeps under 7%


def read_kind(record: VariableRecord) -> str:
    """The key of DISTRIBUTIONS that a row names. An unknown word raises InputError, with advice."""
    if Field.DISTRIBUTION not in record.given:
        raise record.missing(Field.DISTRIBUTION, "Give one, such as normal or constant.")
    text = as_text(record.given[Field.DISTRIBUTION])
    if kind := distribution_kind(text):
        return kind
    typed = keyword(text)
    if typed.startswith("trunc") or "truncated" in typed:
        kind = distribution_kind(re.sub(r"trunc(ated)?", "", typed))
        if kind and any(field in record.given for field in TRUNCATION):
            return kind
        fix = "Name the plain distribution, and put its limits under Truncate min and Truncate max."
    elif re.search(r"(gumbel|ev|ext|type).*(min|small)", typed):
        fix = "For smallest values, use Gumbel min or Weibull."
    else:
        fix = suggestion(text, DISTRIBUTIONS)
    raise InputError(f"{record.where(Field.DISTRIBUTION)}: unknown distribution {quoted(text)}. {fix}")


def read_role(
    record: VariableRecord, kind: str, warnings: list[str], notes: list[str]
) -> Distribution | SolveRow | SearchRow | ObservedRow:
    """The distribution, or the other kind of row, that a record describes. Adds to `warnings` and `notes`."""
    if kind != "solve" and Field.RESIDUAL in record.given:
        warnings.append(record.about(Field.RESIDUAL, "is ignored, as only a solve row has one."))
    if kind in ("observed", "solve", "search") and (extreme := next(_extremes(record), None)):
        raise InputError(record.about(extreme, f"has no use, as the row is {kind}. Clear it."))
    if kind == "observed":
        return _observed(record, warnings)
    if kind in ("solve", "search"):
        if spread := next((field for field in (Field.SD, Field.COV) if record.given.get(field)), None):
            notes.append(record.about(spread, f"is ignored, as a {kind} row is not random."))
        return _interval(record, kind)
    distribution = _KINDS_BY_NAME[kind]
    if _uses_paras(record):
        base, used = _from_paras(record, distribution), tuple[Field, ...]()
        _compare_moments(record, base, warnings)
    else:
        base, used = _from_columns(record, distribution, warnings, notes)
    if ignored := [field for field in BOUNDS if field in record.given and field not in used]:
        notes.append(
            f"{' and '.join(ignored)} of {quoted(record.name)} ({record.where(ignored[0])}) ignored"
            + (": to cut it off, use Truncate min and Truncate max." if kind != "constant" else ".")
        )
    if Field.FREEDOM in record.given and Field.FREEDOM not in used:
        fix = (
            "Para3 gives them" if "freedom" in distribution.by_paras.parameters else "only Student t has any"
        )
        warnings.append(record.about(Field.FREEDOM, f"are ignored, as {fix}."))
    spreads = () if kind == "constant" else (Field.SD, Field.COV, Field.PARA2)
    for field in dict.fromkeys((Field.MEAN, Field.PARA1, *spreads, *used, *TRUNCATION)):
        cell = record.cell(field) if record.given.get(field) == 0 else None
        # A load may be a sum of parts that are all absent. An SD of 0 would make a variable a constant.
        is_mean = field in (Field.MEAN, Field.PARA1)
        if cell and (source := empty_source(record.heading.lines.block, cell, may_be_empty_sum=is_mean)):
            warnings.append(record.about(field, f"is 0 only because {source} is empty. Fill that cell."))
    return _extreme(record, _truncated(record, base, warnings))


def _extremes(record: VariableRecord) -> Iterator[Field]:
    return (field for field in (Field.LARGEST_OF, Field.SMALLEST_OF) if field in record.given)


def _extreme(record: VariableRecord, base: Distribution) -> Distribution:
    """The largest or smallest of several values of `base`, if the row asks for one."""
    counts = {field: count for field in _extremes(record) if (count := record.number(field)) != 1}
    if not counts:
        return base
    from betasheet.probability.extremes import LargestOf, SmallestOf

    if len(counts) > 1:
        raise InputError(record.about(Field.SMALLEST_OF, "cannot go with its Largest of. Clear one."))
    ((field, count),) = counts.items()
    make = LargestOf if field is Field.LARGEST_OF else SmallestOf
    extreme = _made(record, make, {"count": field}, base, count)
    return base if base.is_constant else extreme


def _number(record: VariableRecord, field: Field) -> float:
    """A value in the variable's own units, which may be percent."""
    number = record.number(field)
    if has_percent_sign(record.given[field]) and record.in_percent(field):
        raise InputError(
            record.about(field, f"could mean {number:g} or {100 * number:g}. Leave out the % sign.")
        )
    if field in (*BOUNDS, *TRUNCATION) and number and record.typed_as_percent(field):
        mean = record.given.get(Field.MEAN)
        if isinstance(mean, float) and abs(mean) > 1 and not record.typed_as_percent(Field.MEAN):
            raise InputError(
                record.about(field, "is in percent, but the mean is not. Give it in the mean's unit.")
            )
    return number


def _interval(record: VariableRecord, kind: str) -> SolveRow | SearchRow:
    low, high = (_number(record, field) for field in _ENDS)
    if low >= high:
        raise InputError(record.about(Field.MAX, "must be above its Min."))
    for field in TRUNCATION:
        if field in record.given:
            raise InputError(record.about(field, f"has no use in a {kind} row. Clear it."))
    if kind == "search":
        return SearchRow(low, high)
    if Field.RESIDUAL not in record.given:
        raise record.missing(Field.RESIDUAL, "Refer it to the cell that must become zero.")
    return SolveRow(low, high)


def _observed(record: VariableRecord, warnings: list[str]) -> ObservedRow:
    given = record.given
    for field in NUMERIC:
        if field in given and field not in (*MOMENTS, *_ENDS):
            raise InputError(record.about(field, "has no use in an observed row. Clear it."))
    if Field.CELL not in given:
        raise record.missing(Field.CELL, "Refer it to the formula that predicts what was seen.")
    for field in (*MOMENTS, *_ENDS):
        cell = record.cell(field) if given.get(field) == 0 else None
        if cell and (source := empty_source(record.heading.lines.block, cell)):
            warnings.append(record.about(field, f"is 0 only because {source} is empty. Fill that cell."))
    predicted = given[Field.CELL]
    text = predicted if isinstance(predicted, str) and not looks_numeric(predicted) else None
    ends = {
        field: _number(record, field)
        for field in _ENDS
        if field in given and not _UNBOUNDED.fullmatch(keyword(as_text(given[field])))
    }
    low, high = ends.get(Field.MIN, -math.inf), ends.get(Field.MAX, math.inf)
    either = "Give Mean and SD for a reading, or else Min, Max or both for a range."
    if ends:
        if moment := next((field for field in MOMENTS if field in given), None):
            raise InputError(record.about(moment, f"cannot go with its {next(iter(ends))}. {either}"))
        if low >= high:
            raise InputError(record.about(Field.MAX, f"must be above its Min. {either}"))
        return ObservedRow(None, None, low, high, text)
    if Field.MEAN not in given:
        raise record.missing(Field.MEAN, either)
    mean = _number(record, Field.MEAN)
    if not (sd := read_sd(record, mean, warnings)):
        fix = "Give the error of the reading and of its prediction together."
        raise (
            record.missing(Field.SD, fix)
            if sd is None
            else InputError(record.about(Field.SD, f"is 0. {fix}"))
        )
    return ObservedRow(mean, sd, low, high, text)


def _made(
    record: VariableRecord, make: Callable[..., Distribution], fields: Mapping[str, Field], *values: object
) -> Distribution:
    """Call `make`, and blame any bad parameter on its cell. `fields` says where each was typed."""
    try:
        return make(*values)
    except ParameterError as error:
        field = fields.get(error.parameter, next(iter(fields.values())))
        raise InputError(f"{record.where(field)} ({quoted(record.name)}): {error}") from None


def _uses_paras(record: VariableRecord) -> bool:
    """Whether the row is in Low's layout, with its parameters under Para1 to Para4."""
    return any(para in record.given for para in PARAS) or (
        Field.PARA1 in record.columns and Field.MEAN not in record.columns and Field.MIN not in record.given
    )


def _from_paras(record: VariableRecord, kind: DistributionKind) -> Distribution:
    parameters = kind.by_paras.parameters
    for para in PARAS[len(parameters) :]:
        if record.given.get(para, 0) != 0:
            raise InputError(
                record.about(para, f"has no use: {kind.name} takes {', '.join(parameters)}. Clear it.")
            )
    fields = dict(zip(parameters, PARAS, strict=False))
    values = [_number(record, field) for field in fields.values()]
    if kind.by_paras.starts_with_moments and values[1] == 0:
        return Constant(values[0])
    return _made(record, kind.by_paras.make, fields, *values)


def _from_columns(
    record: VariableRecord, kind: DistributionKind, warnings: list[str], notes: list[str]
) -> tuple[Distribution, tuple[Field, ...]]:
    """The distribution that the named columns describe, and the columns it used besides its moments."""
    given = record.given
    if kind.cls is Constant:
        for field in (Field.SD, Field.COV):
            if given.get(field, 0) != 0:
                notes.append(record.about(field, "is ignored, as it is a constant."))
                break
        return Constant(_number(record, Field.MEAN)), ()
    spread = Field.COV if Field.COV in given and Field.SD not in given else Field.SD
    fields = _PARAMETER_COLUMNS | {"sd": spread}
    if kind.by_bounds and (kind.by_moments is None or any(end in given for end in _ENDS)):
        used = tuple(fields[parameter] for parameter in kind.by_bounds.parameters)
        if given.get(spread) == 0 and Field.MEAN in given:
            warnings.append(record.about(spread, "is 0, which makes it a constant in spite of its bounds."))
            return Constant(_number(record, Field.MEAN)), used
        bounded = _made(record, kind.by_bounds.make, fields, *(_number(record, field) for field in used))
        _compare_moments(record, bounded, warnings)
        return bounded, used
    if kind.by_moments is None:
        parameters = ", ".join(kind.by_paras.parameters)
        raise record.missing(Field.PARA1, f"From Para1 on, {kind.name} takes {parameters}.")
    mean = _number(record, Field.MEAN)
    sd = read_sd(record, mean, warnings)
    if sd is None and not kind.sd_optional:
        lacking = Field.COV if Field.SD not in record.columns and Field.COV in record.columns else Field.SD
        raise record.missing(lacking, "Give an SD or a COV; 0 makes a constant.")
    used = tuple(fields[parameter] for parameter in kind.by_moments.parameters[2:])
    if sd == 0:
        return Constant(mean), used
    further = (_number(record, field) for field in used)
    return _made(record, kind.by_moments.make, fields, mean, sd, *further), used


def _compare_moments(record: VariableRecord, distribution: Distribution, warnings: list[str]) -> None:
    """Warn of moments typed beside the parameters that rule, if the two disagree."""
    mean, sd = distribution.mean, distribution.sd
    if Field.MEAN in record.given and abs(_number(record, Field.MEAN) - mean) > _MEAN_AGREEMENT * sd:
        warnings.append(record.about(Field.MEAN, f"is not used: its other parameters give {mean:.4g}."))
    typed = read_sd(record, mean, warnings)
    if typed is not None and abs(typed - sd) > AGREEMENT * sd:
        field = Field.SD if Field.SD in record.given else Field.COV
        warnings.append(record.about(field, f"is not used: its other parameters give an SD of {sd:.4g}."))


def _truncated(record: VariableRecord, base: Distribution, warnings: list[str]) -> Distribution:
    limits = {
        field: _number(record, field)
        for field in TRUNCATION
        if field in record.given and not _UNBOUNDED.fullmatch(keyword(as_text(record.given[field])))
    }
    if not limits:
        return base
    if isinstance(base, Constant):
        for field, limit in limits.items():
            if limit > base.mean if field is Field.TRUNCATE_MIN else limit < base.mean:
                raise InputError(record.about(field, f"cuts off its only value, {base.mean:g}."))
        return base
    fields = {"min" if field is Field.TRUNCATE_MIN else "max": field for field in limits}
    truncated = _made(record, Truncated, fields, base, *map(limits.get, TRUNCATION))
    for field, limit in limits.items():
        if base.to_normal(limit) * (1 if field is Field.TRUNCATE_MIN else -1) > _TAIL:
            warnings.append(
                record.about(
                    field,
                    f"keeps only a tail, which moves the mean from {base.mean:.4g} to {truncated.mean:.4g}. "
                    "Give it in the mean's unit, not in SDs or as a fractile.",
                )
            )
    return truncated

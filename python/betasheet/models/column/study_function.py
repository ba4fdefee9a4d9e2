"""GEO_COLUMN_STUDY: the strength of a cement-treated column, by random finite elements."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import astuple, replace

import numpy as np

from betasheet.errors import InputError, NoSolution
from betasheet.models.column.cores.chain import DRAWS
from betasheet.models.column.cores.forecast import TOLERATED, forecast
from betasheet.models.column.cores.posterior import Posterior, infer
from betasheet.models.column.cores_function import (
    DISTRIBUTION,
    FORECAST_COLUMNS,
    SITE_PARAMETERS,
    SUMMARY,
    forecast_rows,
    read_site,
)
from betasheet.models.column.study import (
    ACROSS,
    CURVE_POINTS,
    ENHANCED,
    FLOOR,
    KINDS,
    PLAIN,
    SLENDERNESS,
    ColumnStudy,
)
from betasheet.models.column.verdict import (
    FEWEST_TO_FIT,
    FEWEST_TO_MEET,
    Shortfall,
    fitted_criterion,
    mesh_errors,
)
from betasheet.sheet.call import Call, read_one
from betasheet.sheet.declaration import SEED, Option, Parameter
from betasheet.sheet.findings import Findings
from betasheet.sheet.output import Column, Format, Output, columns, interval
from betasheet.sheet.solves import solved
from betasheet.sheet.studies.function import study_function
from betasheet.sheet.tables.options import Choice, Count, Number
from betasheet.studies.study import StudyTable, Tables

MOST_REALISATIONS, QUANTILES = 20_000, 100
DIAMETERS = (0.5, 2.5)
LENGTHS = (1, 20)
"""The shortest and longest column, in diameters."""
_USE_ENHANCED = f"use the option elements={ENHANCED}"
_MUCH_FLOORED = 0.05
_ROUGH = 0.1  # the mesh's error, as a share of Q_u, that is a warning whatever the verdict
_OTHER_UNIT = 15  # times q_uck. Cores in kgf/cm², the nearest to MPa, would be some 30 times
_LIMITS = ("q_uck", "sigma_ca")
_Rows = Sequence[Sequence[float | None]]


def _limits(call: Call) -> list[float]:
    return [read_one(call, name, Number(1e-12).read) for name in _LIMITS]


def _read(call: Call) -> ColumnStudy:
    site, _ = read_site(call)
    _limits(call)  # no part of the study, but an error is better found before a long run than after
    study = ColumnStudy(
        site.cores.strengths,
        site.cores.positions,
        astuple(site.priors),
        read_one(call, "diameter", Number(*DIAMETERS).read),
        int(read_one(call, "realisations", Count(2, MOST_REALISATIONS).read)),
        site.lognormal,
        int(call.options.get("elements_across", ACROSS)),
        int(call.options.get("seed", 0)),
        str(call.options.get("elements", PLAIN)),
        float(call.options["length"]) if "length" in call.options else None,
    )
    if study.length is not None:
        _check_length(study, study.length)
    return study


def _check_length(study: ColumnStudy, length: float) -> None:
    if not LENGTHS[0] <= round(length / study.diameter, 9) <= LENGTHS[1]:
        shortest, longest = (study.diameter * each for each in LENGTHS)
        raise InputError(
            f"The length is {length:g}, but must be from {shortest:g} to {longest:g} m, "
            f"which is {LENGTHS[0]} to {LENGTHS[1]} diameters."
        )
    _ = study.specimen  # refuses a mesh that would not fit in memory


def _find(study: ColumnStudy, tables: Tables, call: Call) -> Findings:
    uncertain, fixed = (tables[kind] for kind in KINDS)
    if len(uncertain.rows) < 2 or len(fixed.rows) < 2:
        raise NoSolution("Too few columns reached a peak to give statistics. See the stored failures.")
    limits = _limits(call)
    counts = [Shortfall.of(tables[kind], limit, study.realisations) for kind in KINDS for limit in limits]
    design, allowable = counts[:2]
    strengths = [table.column("Q_u") for table in (uncertain, fixed)]
    floored = uncertain.column("floored")
    low, high = design.interval

    def posterior() -> Posterior:
        return solved(infer, study.site, DRAWS, study.seed)

    def more_cores() -> _Rows:
        criterion = fitted_criterion(uncertain, limits[0], study.lognormal)
        now, *later = forecast_rows(solved(forecast, posterior(), criterion, study.seed))
        return [[*now[:4], None, None, *now[6:]], *later]  # at present there is a verdict, not a chance

    def fit() -> _Rows:
        criterion = fitted_criterion(uncertain, limits[0], study.lognormal)
        chances = criterion.pf(study.site, *posterior().value_draws)
        return [[float(chances.mean()), float(np.mean(chances <= TOLERATED))]]

    def stored(name: str) -> _Rows:
        return [*np.array(tables[name].rows, float).tolist()]

    def warnings() -> Iterator[str]:
        if design.solved < design.asked:
            least, most = design.both_ways
            yield f"Pf for q_uck is {least:.1%} if the failed runs were stronger, and {most:.1%} if weaker."
        yield from _study_warnings(study, uncertain, fixed, limits[0])
        yield from (*read_site(call)[1].warnings, *posterior().warnings)

    counted = (
        f"{design.below:,} of {design.solved:,} columns {study.specimen.height:g} m long are below q_uck: "
        f"pf is from {low:.1%} to {high:.1%}, at 95%."
    )
    # A cell has room for one caution. Beyond that, the table of results gains rows.
    if study.elements == PLAIN:
        notes = [f"Q_u errs on the unsafe side: {_USE_ENHANCED}.", counted]
    else:
        notes = [counted, "A longer column is weaker."]
    if not fixed.column("theta").any():
        notes.append("Cores this far apart do not show theta: its likeliest value is 0.")
    if floored.any():
        notes.append(f"{floored.mean():.2%} of elements were raised to {FLOOR:.0%} of the cores' mean.")

    shares = (np.arange(QUANTILES) + 0.5) / QUANTILES
    return Findings(
        {
            "mean": strengths[0].mean(),
            "sd": strengths[0].std(ddof=1),
            "mean_fixed": strengths[1].mean(),
            "sd_fixed": strengths[1].std(ddof=1),
            "pf_design": design.pf,
            "pf_allowable": allowable.pf,
            "floored": floored.mean(),
        },
        warnings=lambda: list(warnings()),
        notes=(*notes, "The material law is a stand-in.", *read_site(call)[1].notes),
        texts={"verdict": design.verdict},
        grids={
            "ci": lambda: [design.interval],
            "ci_allowable": lambda: [allowable.interval],
            "probabilities": lambda: [[c.below, c.solved, c.pf, *c.interval, *c.both_ways] for c in counts],
            "distribution": lambda: np.column_stack(
                [shares, *(np.quantile(each, shares, method="inverted_cdf") for each in strengths)]
            ).tolist(),
            "more_cores": more_cores,
            "fit": fit,
            "pictured": lambda: stored("pictured"),
            "picture_strength": lambda: stored("strength"),
            "picture_damage": lambda: stored("damage"),
            "picture_curve": lambda: stored("curve"),
        },
        grids_in_table=("ci", "ci_allowable"),
    )


def _study_warnings(
    study: ColumnStudy, uncertain: StudyTable, fixed: StudyTable, q_uck: float
) -> Iterator[str]:
    mean, floored = study.site.cores.mean, uncertain.column("floored").mean()
    if abs(math.log(q_uck / mean)) > math.log(_OTHER_UNIT):
        yield f"q_uck is {q_uck:.3g} and the cores' mean {mean:.3g}. Are they in one unit?"
    strengths, errors = uncertain.column("Q_u"), mesh_errors(study, uncertain)
    design, lowered = (Shortfall.of(uncertain, q_uck / k, study.realisations) for k in (1, 1 - errors))
    if design.verdict == "meets" and lowered.verdict != "meets":
        most = errors[(q_uck <= strengths) & (strengths < q_uck / (1 - errors))].max()
        remedy = f": {_USE_ENHANCED}" if study.elements == PLAIN else ""
        yield (
            f"The margin is narrow: the mesh may make Q_u up to {most:.0%} too high, and with that "
            f"taken off the verdict is '{lowered.verdict}'{remedy}."
        )
    weakest = np.argsort(strengths)[: math.ceil(2 * TOLERATED * len(errors))]
    if (typical := np.median(errors[weakest])) > _ROUGH:
        yield f"The field is too rough for the mesh: the weakest columns' Q_u may be {typical:.0%} too high."
    if design.verdict == "too close" and study.realisations < FEWEST_TO_MEET:
        yield f"{study.realisations} columns are too few: it takes {FEWEST_TO_MEET} to show a pf within 5%."
    if study.elements_across < ACROSS:
        yield f"A mesh of {study.elements_across} elements across makes Q_u too high. Use {ACROSS} or more."
    if floored > _MUCH_FLOORED and not study.lognormal:
        yield f"{floored:.0%} of the normal field is near or below zero, so it fits badly. Try the lognormal."
    yield from dict.fromkeys(str(row[-1]) for row in (*uncertain.rows, *fixed.rows) if row[-1])


_STRENGTHS, _POSITIONS, _PRIORS = SITE_PARAMETERS

GEO_COLUMN_STUDY = study_function(
    "GEO_COLUMN_STUDY",
    "The strength Q_u of a cement-treated column, from its site's cores, by random "
    "finite elements (Namikawa).",
    (
        _STRENGTHS,
        _POSITIONS,
        replace(
            _PRIORS, help="Six numbers as for GEO_CORES, or empty cells for its defaults.", optional=False
        ),
        Parameter("diameter", "In m, from {} to {}. For the length, see the options.".format(*DIAMETERS)),
        Parameter("realisations", "How many columns with statistical uncertainty. As many more have none."),
        Parameter("q_uck", "The design strength, in the cores' unit. Changing it needs no new run."),
        Parameter("sigma_ca", "The allowable strength, likewise."),
    ),
    _read,
    _find,
    outputs={
        "mean": Output(
            "mean of Q_u",
            "The mean of Q_u, with statistical uncertainty: each column takes its own posterior draw.",
        ),
        "sd": Output("SD of Q_u", "The SD of those columns."),
        "mean_fixed": Output(
            "mean of Q_u at fixed statistics",
            "The mean of Q_u at the cores' own mean and SD, and the maximum-likelihood theta.",
        ),
        "sd_fixed": Output("SD of Q_u at fixed statistics", "The SD of Q_u at those fixed values."),
        "pf_design": Output(
            "pf for q_uck",
            "The share of columns, with statistical uncertainty, that are below q_uck.",
            Format.PROBABILITY,
        ),
        "pf_allowable": Output("pf for σ_ca", "The share below sigma_ca.", Format.PROBABILITY),
        "ci": interval(
            "95% interval of pf for q_uck",
            "The 95% limits of pf_design, side by side. They allow for runs that failed.",
        ),
        "ci_allowable": interval("95% interval of pf for σ_ca", "Those of pf_allowable."),
        "verdict": Output(
            "verdict",
            "Against Eurocode 7's 5%: meets, fails, or too close if 5% lies within `ci`.",
            Format.TEXT,
        ),
        "probabilities": Output(
            "probabilities",
            "Rows for q_uck and sigma_ca, with and then without uncertainty: columns "
            "below, columns solved, pf, its 95% limits, and pf if the "
            "failed runs were all above, and all below.",
            columns=[
                *columns("below", "solved", format=Format.COUNT),
                *columns(
                    "pf",
                    "lower limit",
                    "upper limit",
                    "failed runs above",
                    "failed runs below",
                    format=Format.PROBABILITY,
                ),
            ],
            row_labels=[f"{limit}, {kind}" for kind in KINDS for limit in _LIMITS],
        ),
        "distribution": Output(
            "distribution of Q_u",
            f"{QUANTILES} rows: a probability, and the Q_u there with and without uncertainty.",
            columns=columns("probability", *(f"Q_u, {kind}" for kind in KINDS)),
            is_for_drawing=True,
        ),
        "floored": Output(
            "share of elements raised",
            f"The share of elements that were raised to {FLOOR:.0%} of the cores' mean.",
            Format.RATIO,
        ),
        "more_cores": Output(
            "further cores",
            "As from GEO_CORES, with the chances that q_uck then meets 5%, and that the verdict "
            "is the one that full knowledge of the site would give. They are estimated from "
            f"a fit to the columns, which needs {FEWEST_TO_FIT} of them.",
            columns=FORECAST_COLUMNS,
        ),
        "fit": Output(
            "fit",
            "That fit's pf_design, and its chance of meeting the 5% if the site were fully known.",
            columns=columns("pf", "chance of meeting", format=Format.PROBABILITY),
        ),
        "pictured": Output(
            "pictured column",
            "The column at the 5% point: its number, its Q_u, and the angle of its section.",
            columns=[Column("number", Format.COUNT), Column("Q_u"), Column("angle", unit="°")],
        ),
        "picture_strength": Output(
            "picture of strength",
            "q_u on that vertical section, from the top. Of a long column, only the part that failed.",
            is_for_drawing=True,
        ),
        "picture_damage": Output(
            "picture of damage", "The share of cohesion lost on it, just past the peak.", is_for_drawing=True
        ),
        "picture_curve": Output(
            "stress-strain curve",
            f"{CURVE_POINTS} rows of its axial strain and stress.",
            columns=columns("strain", "stress"),
            is_for_drawing=True,
        ),
    },
    options={
        "distribution": DISTRIBUTION,
        "summary": SUMMARY,
        "length": Option(
            Number(),
            f"The column's length in m. It may be {LENGTHS[0]} to {LENGTHS[1]} diameters, and is "
            f"{SLENDERNESS} diameters by default.",
        ),
        "elements": Option(
            Choice(PLAIN, ENHANCED),
            f"Use {ENHANCED}. The default, {PLAIN}, is quicker, but locks and makes Q_u too high.",
        ),
        "elements_across": Option(Count(4, 20), f"The diameter over an element's size: {ACROSS} by default."),
        "seed": SEED,
    },
    details=(
        "Each element is Mohr-Coulomb with a tension cut-off and softening, which stands in for the paper's "
        "material law. The default elements err on the unsafe side, so give elements=enhanced. A longer "
        "column is weaker, so give its length too.",
    ),
)

"""Tell a factor of safety from a margin, to catch a `limit=1` that is forgotten or is given wrongly."""

from collections.abc import Callable, Iterator, Sequence, Set
from functools import cache
from itertools import islice, permutations

import numpy as np

from betasheet.formula.branching.forks import ORDERS, number_cells, unwrapped
from betasheet.formula.branching.rounding import fixed_number
from betasheet.formula.diagnosis import values_at
from betasheet.formula.program import Program
from betasheet.formula.symbols import Symbol, Term
from betasheet.formula.values import Floats, Value

# Bounds on g at the medians. A bare ratio is believable as a factor of safety over a wider range.
_SMALLEST, _LARGEST, _LARGEST_RATIO = 0.2, 10.0, 1000.0
_REMOTE = 4.0  # SDs from 0. Where the formula does not tell, a g near 1 that is this far from 0 is suspect
_OPPOSED = 0.2  # of the positive terms. Less than that may be a slice or two in a sum of resistances
_DEEPEST, _MOST_ARGUMENTS, _MOST_ADDENDS = 12, 20, 1000
_ROUNDS = frozenset({"ROUND", "ROUNDUP", "ROUNDDOWN", "TRUNC", "IFERROR"})
_PASS_FIRST = _ROUNDS | {"result", "element", "^", "POWER"}
_ARRAYS = frozenset({"as array", "stack", "bands", "with rows", "arrange"})
_SUMS = frozenset({"+", "SUM"})
_COMBINE = _SUMS | _ARRAYS | {"MIN", "MAX", "AVERAGE"}
_TRIGONOMETRY = frozenset({"TAN", "SIN", "COS"})
_NEVER_NEGATIVE = _TRIGONOMETRY | {"", "ABS", "SQRT", "EXP"}  # of sensible inputs
_ARITHMETIC = _PASS_FIRST | {"+", "-", "*", "/", "NEGATE", "SQRT"}


def looks_like_safety_factor(
    g: Program, inputs: Sequence[float], value: float, spread: float, declared: Set[str]
) -> bool:
    """Whether g seems to be a factor of safety, from its formula and its value and spread at the medians.

    `inputs` are the medians, and `declared` the functions known to give a factor of safety. A margin ends by
    subtracting, or by adding terms of both signs.
    """
    kind = _kind(g.terms[0], declared, _DEEPEST)
    if kind == "unclear":
        is_suspect = 0.5 <= value <= _LARGEST / 2 and value > _REMOTE * spread
    else:
        is_suspect = kind != "margin" and _SMALLEST <= value <= (
            _LARGEST_RATIO if kind == "ratio" else _LARGEST
        )
    at_medians = cache(lambda: values_at(g, inputs))  # slow, and needed only for a sum
    return is_suspect and not _adds_both_signs(g.terms[0], lambda term: at_medians()(term))


def subtracts_its_limit(g: Term, declared: Set[str], depth: int = _DEEPEST) -> bool:
    """Whether g is a factor of safety that has been turned into a margin, and so fails at 0 and not at 1.

    Those are FS - 1, 1 - S / R, (R - S) / S, LN(FS), a closed form's margin, and the least of several.
    """
    g = unwrapped(g)
    if not isinstance(g, Symbol) or not depth:
        return False
    name, arguments = g.operation, [unwrapped(each) for each in g.arguments[:_MOST_ARGUMENTS]]

    def is_ratio(term: Term) -> bool:
        if not isinstance(term, Symbol):
            return False
        is_factor = _kind(term, declared, _DEEPEST) in ("ratio", "scaled ratio")
        return is_factor or term.name == "/" or term.name.startswith("GEO_")

    if name in ("-", "+"):
        unit = 1 if name == "-" else -1
        return any(fixed_number(one) == unit and is_ratio(other) for one, other in permutations(arguments, 2))
    if name == "/":
        return _subtracts(*arguments)
    if name == "LN":
        return is_ratio(arguments[0])
    if name in _ROUNDS:
        arguments = arguments[:1]
    elif name != "MIN" and name not in _ARRAYS:
        return name.endswith("_MARGIN")
    varying = [each for each in arguments if isinstance(each, Symbol)]
    return bool(varying) and all(subtracts_its_limit(each, declared, depth - 1) for each in varying)


def is_bare_ratio(g: Term, declared: Set[str]) -> bool:
    """Whether g is one thing over another with nothing subtracted, as a factor of safety is."""
    return _kind(g, declared, _DEEPEST) == "ratio"


def is_remainder(g: Term, *, of_fixed: bool, depth: int = _DEEPEST) -> bool:
    """Whether g is what a subtraction leaves, perhaps of a fixed number: 25 - s, scaled or among others."""
    name, arguments = _operation(g := unwrapped(g)), _arguments(g)
    if name == "-":
        return not of_fixed or isinstance(unwrapped(arguments[0]), Value)
    if name in _ROUNDS or (name == "/" and (isinstance(arguments[1], Value) or _subtracts(*arguments))):
        arguments = arguments[:1]
    elif name != "MIN" and name not in _ARRAYS:
        return False
    parts = [each for each in arguments[:_MOST_ARGUMENTS] if isinstance(each, Symbol)]
    return bool(depth and parts) and all(is_remainder(p, of_fixed=of_fixed, depth=depth - 1) for p in parts)


def last_step_with(g: Term, number: float) -> str | None:
    """The operator, if g ends by subtracting this fixed number, subtracting from it or dividing by it."""
    g = unwrapped(g)
    if isinstance(g, Symbol) and g.operation in _ROUNDS:
        g = unwrapped(g.arguments[0])
    if not isinstance(g, Symbol) or g.operation not in ("-", "/"):
        return None
    operands = g.arguments[1:] if g.operation == "/" else g.arguments
    return g.operation if any(fixed_number(unwrapped(each)) == number for each in operands) else None


def least_of(g: Term, depth: int = _DEEPEST) -> list[Symbol]:
    """The varying parts of which g is the least, perhaps rounded. Any other g is its own one part."""
    g = unwrapped(g)
    if not isinstance(g, Symbol):
        return []
    name, parts = g.operation, list[Term]()
    if name in _ROUNDS:
        parts = [g.arguments[0]]
    elif name == "MIN":
        parts = number_cells(g.arguments)
    elif name == "IF" and _operation(g.arguments[0]) in ORDERS:
        compared, arms = _arguments(g.arguments[0]), _arguments(g)[1:]
        lesser_first = compared if str(_operation(g.arguments[0])).startswith("<") else compared[::-1]
        parts = arms if [*map(id, arms)] == [*map(id, lesser_first)] else []
    return [each for part in parts for each in least_of(part, depth - 1)] if parts and depth else [g]


def factor_among_margins(
    parts: Sequence[Symbol], declared: Set[str], measure: Callable[[Symbol], tuple[float, float]]
) -> tuple[Symbol, float] | None:
    """A factor of safety among parts of which another is a margin, with its value. It never falls to 0.

    `measure` gives a part's value and spread at the medians. The test is stricter than for a whole g, since
    margins are often scaled to be compared, and may be capped.
    """
    kinds = {part: _kind(part, declared, _DEEPEST) for part in parts[:_MOST_ARGUMENTS]}
    if not {"margin", "unclear", "scaled ratio"} & set(kinds.values()):
        return None
    for part, kind in kinds.items():
        is_quotient = part.operation == "/"
        if kind in ("ratio", "scaled ratio") or (kind == "positive" and is_quotient):
            value, spread = measure(part)
            above = _kind(part.arguments[0], declared, _DEEPEST) if is_quotient else kind
            # A sum may have terms of both signs.
            is_plain = above in ("positive", "ratio") and not _SUMS & {
                part.operation,
                _operation(part.arguments[0]),
            }
            if 1 <= value <= _LARGEST and (is_plain or value > _REMOTE * spread):
                return part, value
    return None


def _kind(term: Term, declared: Set[str], depth: int) -> str:
    """What a term's formula suggests: "ratio", "scaled ratio", "positive", "margin" or "unclear"."""
    if not isinstance(term, Symbol):
        return "margin" if (term.numbers < 0).any() else "positive"
    name, arguments = term.operation, term.arguments
    if name in declared:
        return "ratio"
    if name in _NEVER_NEGATIVE:
        return "positive"
    if name == "/" and isinstance(arguments[1], Symbol):
        if _subtracts(*arguments):
            return "margin"
        if _is_of_angles(term, _TRIGONOMETRY):
            return "positive"  # tan phi / tan beta, but also a coefficient of earth pressure
        if not _is_of_angles(arguments[1], {"COS"}):  # that only resolves a force or a length
            return "scaled ratio" if _operation(arguments[0]) == "-" else "ratio"
    if name in _PASS_FIRST:
        arguments = arguments[:1]
    elif name in ("IF", "CHOOSE"):
        arguments = arguments[1:]
    elif name == "*":
        arguments = tuple(factor for factor in arguments if not _is_reduction(factor))
    elif name not in _COMBINE and name != "/":
        return "margin" if name in ("-", "NEGATE", "LN", "LOG", "LOG10") else "unclear"
    kinds = (
        {_kind(each, declared, depth - 1) for each in arguments[:_MOST_ARGUMENTS]} if depth else {"unclear"}
    )
    if name in ("*", "/"):
        # (W - U) * (tan phi / H) is a factor of safety, and (W - U) / 350 may be one.
        if kinds & {"ratio", "scaled ratio"}:
            return "scaled ratio"
        return "positive" if kinds <= {"positive"} else "unclear"
    return next(kind for kind in ("margin", "unclear", "scaled ratio", "ratio", "positive") if kind in kinds)


def _subtracts(numerator: Term, denominator: Term) -> bool:
    """Whether a quotient is like (R - S) / S or (R - S) / R, which are margins."""
    return _operation(numerator) == "-" and any(side is _bare(denominator) for side in _arguments(numerator))


def _is_reduction(factor: Term) -> bool:
    """Whether a factor is like 1 - r_u, and not like 1 - S / R, which is a margin."""
    if _operation(factor) != "-":
        return False
    whole, part = _arguments(factor)
    return isinstance(whole, Value) and bool((whole.numbers == 1).all()) and _operation(part) != "/"


def _is_of_angles(term: Term, functions: Set[str], depth: int = _DEEPEST) -> bool:
    """Whether a term is arithmetic on constants and on these functions alone."""
    name = _operation(term)
    if name is None or name in functions:
        return True
    parts = _arguments(term) if name in _ARITHMETIC and depth else []
    return bool(parts) and all(_is_of_angles(part, functions, depth - 1) for part in parts)


def _adds_both_signs(term: Term, value: Callable[[Term], Value], depth: int = _DEEPEST) -> bool:
    """Whether a term, perhaps rounded, chosen or scaled by a constant, adds up signed forces or moments."""
    name, arguments = _operation(term), _arguments(term)
    if name in (*_SUMS, "SUMPRODUCT"):
        added = np.concatenate([numbers.ravel() for numbers in _addends(term, value)])
        return bool(-added[added < 0].sum() > _OPPOSED * added[added > 0].sum())
    if name in _PASS_FIRST or (name == "/" and isinstance(arguments[1], Value)):
        arguments = arguments[:1]
    elif name in ("IF", "CHOOSE"):
        arguments = arguments[1:]
    elif name != "MIN" and not (name == "*" and any(isinstance(each, Value) for each in arguments)):
        return False
    return depth > 0 and any(_adds_both_signs(each, value, depth - 1) for each in arguments[:_MOST_ARGUMENTS])


def _addends(total: Term, value: Callable[[Term], Value]) -> Iterator[Floats]:
    """The numbers that a sum, and the sums in it, add up."""
    waiting = [total]
    for term in islice(waiting, _MOST_ADDENDS):  # grows as we go
        name, arguments = _operation(term), _arguments(term)
        if name in _SUMS:
            waiting += arguments
        elif name == "SUMPRODUCT" and len({each.shape for each in arguments}) == 1:
            yield np.prod([value(each).numbers for each in arguments], axis=0)
        else:
            yield value(term).numbers
    yield from (value(term).numbers for term in waiting[_MOST_ADDENDS:])


def _operation(term: Term) -> str | None:
    """The name of the last step in working out a term: empty for an input, and None for a constant."""
    term = _bare(term)
    return term.operation if isinstance(term, Symbol) else None


def _arguments(term: Term) -> list[Term]:
    term = _bare(term)
    return [_bare(argument) for argument in term.arguments] if isinstance(term, Symbol) else []


def _bare(term: Term) -> Term:
    while isinstance(term, Symbol) and term.name == "result":
        term = term.arguments[0]
    return term

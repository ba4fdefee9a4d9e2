"""The units that people write in headers. They are compared with one another, and never converted."""

import math
import re
from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from betasheet.sheet.tables.numbers import looks_numeric
from betasheet.sheet.tables.words import folded, trimmed

_INCH, _FOOT, _POUND_FORCE = 0.0254, 0.3048, 4.4482216
_GRAVITY = 9.80665
# By their powers of force, length, time, mass and angle. In lower case, so "mpa" and "mg" are mega.
_SIZES: dict[tuple[int, ...], dict[str, float]] = {
    (1, 0, 0, 0, 0): {
        "n newton newtons": 1,
        "dan": 10,
        "kn 千牛": 1e3,
        "mn": 1e6,
        "gn": 1e9,
        "lb lbs lbf": _POUND_FORCE,
        "kip kips": 1e3 * _POUND_FORCE,
        "kgf": _GRAVITY,
        "tf": 9806.65,
    },
    (0, 1, 0, 0, 0): {
        "m meter meters metre metres metro metros 米": 1,
        "km": 1e3,
        "dm": 0.1,
        "μm": 1e-6,
        "cm centimetres centimeters 厘米": 0.01,
        "mm millimetres millimeters 毫米": 1e-3,
        "ft foot feet": _FOOT,
        "inch inches": _INCH,
    },
    (1, 1, 0, 0, 0): {"nm": 1, "knm": 1e3, "mnm": 1e6},
    (1, -2, 0, 0, 0): {
        "pa": 1,
        "kpa 千帕": 1e3,
        "mpa 兆帕": 1e6,
        "gpa": 1e9,
        "bar": 1e5,
        "ksc": 1e4 * _GRAVITY,
        "atm": 101_325,
        "psi": _POUND_FORCE / _INCH**2,
        "ksi": 1e3 * _POUND_FORCE / _INCH**2,
        "psf": _POUND_FORCE / _FOOT**2,
        "ksf": 1e3 * _POUND_FORCE / _FOOT**2,
        "tsf": 2e3 * _POUND_FORCE / _FOOT**2,
    },
    (1, -3, 0, 0, 0): {"pcf": _POUND_FORCE / _FOOT**3, "kcf": 1e3 * _POUND_FORCE / _FOOT**3},
    (0, 0, 1, 0, 0): {
        "s sec": 1,
        "h hr hour hours": 3600,
        "day days": 86_400,
        "week weeks": 604_800,
        "month months": 2_629_800,
        "yr yrs year years": 31_557_600,
    },
    (0, 0, 0, 1, 0): {"g": 1e-3, "kg": 1, "t ton tons tonne tonnes mg": 1e3},
    (0, 0, 0, 0, 1): {"° deg degree degrees grad degres grados 度": 1, "rad radian radians": 180 / math.pi},
}


class Unit(NamedTuple):
    """A unit as it was typed, with its size and its powers of the base units."""

    text: str
    size: float
    powers: tuple[int, ...]

    def same_as(self, other: "Unit") -> bool:
        """Whether the two are one unit, as kPa and kN/m² are."""
        return self.powers == other.powers and math.isclose(self.size, other.size, rel_tol=1e-6)

    def as_weight(self) -> "Unit":
        """The unit with any mass taken for its weight, as it is in t/m² and kg/cm²."""
        force, length, time, mass, angle = self.powers
        return Unit(self.text, self.size * _GRAVITY**mass, (force + mass, length, time, 0, angle))

    @property
    def is_length(self) -> bool:
        return self.powers == METRE.powers

    @property
    def is_time(self) -> bool:
        return self.powers == (0, 0, 1, 0, 0)

    @property
    def is_stress(self) -> bool:
        return self.powers == (1, -2, 0, 0, 0)


METRE = Unit("m", 1.0, (0, 1, 0, 0, 0))
DEGREE = Unit("deg", 1.0, (0, 0, 0, 0, 1))
_SIMPLE = {
    word: (size, powers)
    for powers, sizes in _SIZES.items()
    for words, size in sizes.items()
    for word in words.split()
}
_WORDS = "|".join(sorted(_SIMPLE, key=len, reverse=True))
_FACTOR = re.compile(
    rf"(?P<joint> ?[/·*.×-]? ?)(?P<word>{_WORDS})(?:\^?(?P<power>[-−]?[1-4]))?(?![a-zα-ω0-9])"
)
_WITHOUT_DIMENSION: tuple[int, ...] = (0, 0, 0, 0, 0)
_WITH_UNIT = re.compile(r"(?P<number>.{0,60}?\d)\s*(?P<unit>[^\d\s.,%+-].{0,12})")
_RATIOS = {"%": 0.01, "‰": 0.001, "-": 1.0}


def differ_in_size(units: Iterable[Unit]) -> bool:
    """Whether two of the units measure the same quantity differently, as kPa and MPa do."""
    return any(one.powers == other.powers and not one.same_as(other) for one, other in combinations(units, 2))


def ratio_unit(sign: str) -> Unit:
    """The unit of a pure number: "%", "‰", or "-" for none."""
    return Unit(sign, _RATIOS[sign], _WITHOUT_DIMENSION)


def unit_at(text: str, start: int) -> Unit | None:
    """The unit, such as kn/m3, that starts at an index of a text in lower case. None if none does."""
    size, powers, end = 1.0, _WITHOUT_DIMENSION, start
    while (factor := _FACTOR.match(text, end)) and (end > start or not factor["joint"]):
        own_size, own_powers = _SIMPLE[factor["word"]]
        power = int((factor["power"] or "1").replace("−", "-")) * (-1 if "/" in factor["joint"] else 1)
        if abs(power) > 1 and own_powers[1:3] not in ((1, 0), (0, 1)):
            break  # kPa² is the unit of a variance
        size *= own_size**power
        powers = tuple(total + power * own for total, own in zip(powers, own_powers, strict=True))
        end = factor.end()
    return Unit(text[start:end], size, powers) if end > start else None


def unit_after_number(text: str) -> tuple[str, Unit] | None:
    """The number, still as text, and the unit of a text such as "32 kPa". None for any other text."""
    parts = None if looks_numeric(text) else _WITH_UNIT.fullmatch(trimmed(text))
    if parts and looks_numeric(parts["number"]):
        unit = unit_at(name := folded(parts["unit"]), 0)
        if unit and unit.text == name:
            return parts["number"], unit
    return None


def units_in(text: str) -> list[Unit]:
    """The units in a text in lower case. Any word that spells one counts, such as a lone m."""
    units, end = [], 0
    text = re.sub(r"(?<=[(\[])in(?=[)\]])", "inch", text)
    for start in re.finditer(r"(?<![a-zα-ω])[^\W\d_]", text):
        if start.start() >= end and (unit := unit_at(text, start.start())):
            units.append(unit)
            end = start.start() + len(unit.text)
    return units

"""A geotechnical equation, with the bounds of its arguments and the cases in which it misleads."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from betasheet.probability import Floats
from betasheet.sheet.quantity import Quantity, Relation, Valid

_RESULT = "result"
_SHARE_OF_SAMPLES = 0.05
_LIGHTEST, _HEAVIEST = 3, 300  # in kN/m3. Densities in t/m3 and in kg/m3 lie outside


@dataclass(frozen=True)
class Clip:
    """A physical bound on an argument or on the result. A sample beyond it is taken at the bound."""

    name: str
    side: str
    """The side on which a value is clipped: "below" or "above"."""
    bound: float | str
    """A number, or the name of another argument."""

    def __str__(self) -> str:
        return f"{self.name} {self.side} {self.bound}"

    def applied(self, named: dict[str, Floats]) -> Floats:
        """The quantity's values, clipped. `named` holds the values of each quantity."""
        bound = named[self.bound] if isinstance(self.bound, str) else self.bound
        clipped: Floats = (np.maximum if self.side == "below" else np.minimum)(named[self.name], bound)
        return clipped


@dataclass(frozen=True)
class Caution:
    """A case in which an equation gives a number that misleads, with the warning for it."""

    names: tuple[str, ...]
    """The quantities that `applies` takes."""
    applies: Callable[..., NDArray[np.bool_]]
    """The test for the case. The last axis of each array runs over a sample, so it can judge a spread too."""
    warning: str
    """Sentences that give the cause and the remedy. The function's name is put before them."""


def _like_a_density(name: str) -> Caution:
    def applies(weight: Floats) -> NDArray[np.bool_]:
        # The whole sample must be out, as the tail of a submerged weight can be as light.
        return np.asarray(((weight < _LIGHTEST) | (weight > _HEAVIEST)).all(axis=-1, keepdims=True))

    return Caution((name,), applies, f"{name} looks like a density. Give it in kN/m3, as 9.81 for water.")


@dataclass(frozen=True)
class ClosedForm:
    """A geotechnical equation, with its arguments, its source and the code that computes it."""

    summary: str
    equation: str
    source: str
    quantities: tuple[Quantity, ...]
    compute: Callable[..., Floats]
    """The equation as it is written, with no clipping. It takes an array for each quantity."""
    _: KW_ONLY
    unit: str = ""
    """The unit of the result, or empty for a pure number."""
    is_safety_factor: bool = False
    is_never_negative: bool = False
    """Whether the result is bounded at 0 though its arguments are not, as the strength from a trend is."""
    relations: tuple[Relation, ...] = ()
    cautions: tuple[Caution, ...] = ()

    @cached_property
    def all_cautions(self) -> tuple[Caution, ...]:
        """The declared cautions, and one for each unit weight, which may have been given as a density."""
        weights = (each.name for each in self.quantities if each.unit == "kN/m3")
        return (*self.cautions, *map(_like_a_density, weights))

    @cached_property
    def clips(self) -> tuple[Clip, ...]:
        """The physical bounds, in the order in which they are applied."""
        bounded = [each for each in self.quantities if each.is_bounded and each.valid is not Valid.ANY]
        return (
            *(Clip(each.name, "below", 0) for each in bounded),
            *(Clip(each.name, "above", 1) for each in bounded if each.valid is Valid.FRACTION),
            *(Clip(each.names[0], "above", each.names[1]) for each in self.relations if each.is_ceiling),
            *([Clip(_RESULT, "below", 0)] if self.is_never_negative else []),
        )

    def clipped(self, *numbers: Floats, without: Collection[Clip] = ()) -> Floats:
        """The result for samples, whose tails may pass the bounds. Clips in `without` are left off."""
        named = self._named(numbers)
        for clip in self.clips:
            if clip.name == _RESULT:
                named[_RESULT] = self.compute(*named.values())
            if clip not in without:
                named[clip.name] = clip.applied(named)
        return named[_RESULT] if self.is_never_negative else self.compute(*named.values())

    def clipped_counts(self, *numbers: Floats) -> Iterator[tuple[Clip, int]]:
        """Each clip, and how many of these values it would change. A NaN is passed over."""
        named = self._named(numbers)
        if self.is_never_negative:
            named[_RESULT] = self.compute(*numbers)
        for clip in self.clips:
            yield clip, int(np.count_nonzero(abs(clip.applied(named) - named[clip.name]) > 0))

    def warnings(self, *numbers: Floats) -> Iterator[str]:
        """The warning of each caution that applies to more than a few of these samples."""
        named = self._named(numbers)
        for caution in self.all_cautions:
            applies = np.atleast_1d(caution.applies(*(np.atleast_1d(named[name]) for name in caution.names)))
            if (applies.mean(axis=-1) > _SHARE_OF_SAMPLES).any():
                yield caution.warning

    def _named(self, numbers: Sequence[Floats]) -> dict[str, Floats]:
        return {quantity.name: each for quantity, each in zip(self.quantities, numbers, strict=True)}

"""Closed forms for basal heave of a braced excavation in clay with a jet grout slab (Goh)."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from betasheet.models.heave.slab_formula import OVERSTATED, SLAB_FORMULA, overstatement
from betasheet.probability import Floats
from betasheet.sheet.equation import Caution, ClosedForm
from betasheet.sheet.quantity import Quantity, Relation, Valid, ceiling, safety_factor

_BEARING_FACTOR = 5.7  # Terzaghi's N_c for a rough strip
_FULL_ADHESION = (
    "Its warnings take the wall's adhesion to the clay as full. With less, its FS can be over 50% too high "
    "with no warning: use GEO_HEAVE_SLAB."
)


def _thin_slab(*quantities: Floats) -> Floats:
    c_ub, c_uh, c_ud, f_s, gamma, q, width, depth, embedment, thickness = quantities
    b1 = width / math.sqrt(2)
    clay = _BEARING_FACTOR * c_ub * b1 + c_uh * depth + c_ud * embedment
    return safety_factor(clay + f_s * np.minimum(thickness, embedment), (gamma * depth + q) * b1)


def _modified_terzaghi(*quantities: Floats) -> Floats:
    return _thin_slab(*quantities, quantities[-1])


def _circle(depth: Floats, embedment: Floats, strut: Floats, thickness: Floats) -> tuple[Floats, ...]:
    """The centre's depth, the radius, and the angles from the toe to the slab and through it."""
    radius = strut + embedment

    def angle_up_to(level: Floats) -> Floats:
        below_toe = level >= radius
        return np.arccos(np.where(below_toe, 1.0, level / np.where(below_toe, 1.0, radius)))

    theta = angle_up_to(strut + thickness)
    return depth - strut, radius, theta, angle_up_to(strut) - theta


def _slip_circle(*quantities: Floats) -> Floats:
    c_u, c_slab, gamma, q, depth, *geometry = quantities
    *_, theta, in_slab = _circle(depth, *geometry)
    return safety_factor(2 * (c_u * (math.pi / 2 + theta) + c_slab * in_slab), gamma * depth + q)


def _average_strength(*quantities: Floats) -> Floats:
    c_0, gradient, top, bottom = quantities
    return c_0 + gradient * (top + bottom) / 2


def _arc_strength(*quantities: Floats) -> Floats:
    c_0, gradient, *geometry = quantities
    centre, radius, theta, _ = _circle(*geometry)
    average: Floats = c_0 + gradient * (centre + radius * (1 + np.sin(theta)) / (math.pi / 2 + theta))
    return average


_LOADS = (
    Quantity("gamma", "Unit weight of the clay", "kN/m3", Valid.POSITIVE),
    Quantity("q", "Surcharge", "kPa", Valid.NOT_NEGATIVE),
)
_DEPTHS = (
    Quantity("H", "Depth of the excavation", "m", Valid.POSITIVE),
    Quantity("D", "Embedment of the wall below the formation", "m", Valid.NOT_NEGATIVE),
)
_TERZAGHI = (
    Quantity("c_ub", "Undrained strength below the formation", "kPa", Valid.NOT_NEGATIVE),
    Quantity("c_uh", "Undrained strength from the surface to the formation", "kPa", Valid.NOT_NEGATIVE),
    Quantity("c_ud", "Undrained strength from the formation to the wall toe", "kPa", Valid.NOT_NEGATIVE),
    Quantity("f_s", "Adhesion between slab and wall, 0 with no slab", "kPa", Valid.NOT_NEGATIVE),
    *_LOADS,
    Quantity("B", "Width of the excavation", "m", Valid.POSITIVE),
    *_DEPTHS,
)
_SLAB = Quantity("slab_thickness", "Thickness of the slab, from the formation down", "m", Valid.NOT_NEGATIVE)
_CIRCLE = (
    *_DEPTHS,
    Quantity("strut_height", "Height of the lowest strut above the formation", "m", Valid.NOT_NEGATIVE),
    _SLAB,
)
_STRUT_IN_EXCAVATION = ceiling("strut_height", "H")
_SHEARS_THE_SLAB = Caution(
    ("c_u", "c_uJ", "D", "slab_thickness"),
    lambda c_u, c_slab, embedment, thickness: (c_slab > c_u) & (embedment > 0) & (thickness > 0),
    "With a slab its FS is unsafe, often twice too high. See GEO_HEAVE_BOUNDS.",
)
# A fitted line may start below zero, or fall with depth. Only the strength that it gives is bounded.
_PROFILE = (
    Quantity("c_0", "The strength's trend line at the ground surface", "kPa", Valid.ANY),
    Quantity("gradient", "Gain in strength with depth", "kPa/m", Valid.ANY),
)
_LAYER = (
    Quantity("top", "Depth of the layer's top", "m", Valid.NOT_NEGATIVE),
    Quantity("bottom", "Depth of the layer's bottom", "m", Valid.NOT_NEGATIVE),
)


def _gives_strength(average: Callable[..., Floats], geometry: tuple[Quantity, ...]) -> Relation:
    names = tuple(each.name for each in (*_PROFILE, *geometry))
    return Relation(names, "enough for an average of 0 or more", lambda *given: ~(average(*given) < 0))


def _overstates(quantities: tuple[Quantity, ...]) -> tuple[Caution, ...]:
    """The cautions of the modified Terzaghi method, where it gives more than limit analysis allows."""

    def applies(by_lifting: bool, *numbers: Floats) -> NDArray[np.bool_]:
        # By the medians, as a strong slab in the tail of a sample is not where the design fails.
        middle = [
            each if each.shape[-1] == 1 else np.median(each, axis=-1, keepdims=True) for each in numbers
        ]
        if len(middle) == len(_TERZAGHI):
            middle.append(middle[-1])  # the slab reaches the toe
        ratio, lifts = overstatement(_thin_slab(*middle), *middle)
        has_clay = middle[0] > 0  # a sheet may set it to 0, to find the slab's part alone
        return np.asarray((ratio > OVERSTATED) & (lifts == by_lifting) & has_clay)

    names, start = tuple(each.name for each in quantities), f"Its FS is over {OVERSTATED - 1:.0%} too high"
    return (
        Caution(names, partial(applies, True), f"{start}, as the slab lifts the wall. Use GEO_HEAVE_SLAB."),
        Caution(names, partial(applies, False), f"{start} for this section. Use GEO_HEAVE_SLAB."),
    )


CLOSED_FORMS = {
    "TERZAGHI": ClosedForm(
        summary="Factor of safety against basal heave with a jet grout slab, by the modified Terzaghi "
        "method.",
        equation="FS = (5.7 c_ub B1 + c_uh H + c_ud D + f_s D) / ((gamma H + q) B1), with B1 = B / sqrt(2)",
        source="Goh, Eq. 2. For a long excavation in deep clay, with the slab reaching the wall toe. "
        + _FULL_ADHESION,
        quantities=_TERZAGHI,
        compute=_modified_terzaghi,
        is_safety_factor=True,
        cautions=_overstates(_TERZAGHI),
    ),
    "THIN_SLAB": ClosedForm(
        summary="As GEO_HEAVE_TERZAGHI, for a slab that may end above the wall toe.",
        equation="FS = (5.7 c_ub B1 + c_uh H + c_ud D + f_s min(slab_thickness, D)) / ((gamma H + q) B1)",
        source="Our extension of Goh's Eq. 2: the adhesion acts only where slab and wall meet. "
        + _FULL_ADHESION,
        quantities=(*_TERZAGHI, _SLAB),
        compute=_thin_slab,
        is_safety_factor=True,
        cautions=_overstates((*_TERZAGHI, _SLAB)),
    ),
    "SLAB": SLAB_FORMULA,
    "SLIP": ClosedForm(
        summary="Factor of safety against basal heave with a jet grout slab, by a slip circle about the "
        "lowest strut.",
        equation="FS = 2 (c_u (pi/2 + theta) + c_uJ beta) / (gamma H + q), with s = strut_height, R = s + D, "
        "theta = acos(min(1, (s + slab_thickness) / R)) and beta = acos(s / R) - theta",
        source="Goh, Eq. 1, with its missing factor R and our reading of its angles. The circle passes "
        "through the wall toe, and must meet the formation before the opposite wall. With a slab it can be "
        "twice the true FS or more: compare it with GEO_HEAVE_BOUNDS.",
        quantities=(
            Quantity("c_u", "Undrained strength of the clay along the circle", "kPa", Valid.NOT_NEGATIVE),
            Quantity("c_uJ", "Undrained strength of the jet grout", "kPa", Valid.NOT_NEGATIVE),
            *_LOADS,
            *_CIRCLE,
        ),
        compute=_slip_circle,
        is_safety_factor=True,
        relations=(_STRUT_IN_EXCAVATION,),
        cautions=(_SHEARS_THE_SLAB,),
    ),
    "LAYER_STRENGTH": ClosedForm(
        summary="The average between two depths of an undrained strength that grows linearly with depth.",
        equation="c_u = c_0 + gradient (top + bottom) / 2",
        source="Goh, after Wong and Goh: c_uh from 0 to H, and c_ub from H to H + B1. "
        "c_ud is from H to H + D.",
        quantities=(*_PROFILE, *_LAYER),
        compute=_average_strength,
        unit="kPa",
        is_never_negative=True,
        relations=(
            Relation(("bottom", "top"), "at least top", np.greater_equal),
            _gives_strength(_average_strength, _LAYER),
        ),
    ),
    "ARC_STRENGTH": ClosedForm(
        summary="The c_u for GEO_HEAVE_SLIP, where undrained strength grows linearly with depth.",
        equation="c_u = c_0 + gradient (H - s + R (1 + sin theta) / (pi/2 + theta)), as in GEO_HEAVE_SLIP",
        source="The average along the part of the circle that is in clay: the first integral of Goh's Eq. 1.",
        quantities=(*_PROFILE, *_CIRCLE),
        compute=_arc_strength,
        unit="kPa",
        is_never_negative=True,
        relations=(_STRUT_IN_EXCAVATION, _gives_strength(_arc_strength, _CIRCLE)),
    ),
}
"""The closed forms, by the end of each worksheet function's name."""

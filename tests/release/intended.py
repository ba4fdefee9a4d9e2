"""The changes since a release that are meant, each with its reason. An entry that no longer applies fails."""

from collections.abc import Mapping
from typing import NamedTuple

from betasheet.formula.scalars import Scalar


class Corrected(NamedTuple):
    """Cells of one kept workbook that now show something else, such as a corrected result or a new warning.

    What is calculated from them needs no entry, unless its words change, as a verdict's may.
    """

    workbook: str
    """Such as `0.1.0/calls.xlsx`."""
    now: Mapping[str, Scalar]
    """The new value by cell, such as `{"Calls!A61": 2.6}`."""
    reason: str


class Reworded(NamedTuple):
    """A phrase that reads otherwise wherever it stands. It keeps its numbers, and is no level or verdict."""

    version: str
    """The first version with the new words."""
    old: str
    new: str
    reason: str


_SLIP = "warning: GEO_HEAVE_SLIP: With a slab its FS is unsafe, often twice too high. See GEO_HEAVE_BOUNDS."
_SLIP_END = "g does not use c_ub, c_uh, f_s and 1 more. Failure is g <= 0."
_SLIP_BY_FORM = f"{_SLIP} {_SLIP_END}"
_SLIP_SAMPLED = (
    f"{_SLIP} By importance sampling, seed 0, in 85,817 evaluations of a budget of 10,000,000. {_SLIP_END}"
)
_SLIP_SHOWN = {"'Two methods'!H5": _SLIP_BY_FORM, "'Two methods'!I5": _SLIP_SAMPLED}
_SLIP_REASON = "The slip circle overstates FS where there is a slab, and its status now says so."
_NEEDS_STEP = (
    "ok: Failure is g <= 1. Sampling leaves the value uncertain by about 0.0019 (95%). The interval of "
    "beta holds the target there, so a verdict needs the option step. In series, Wall!C18 governs. By "
    "importance sampling, seed 0, in 121,341 evaluations of a bu…"
)
_STEP_REASON = "A sampled design sits on its target, so its status now says what a verdict needs."
_COV = "The COV of c_1 is under 6%, far below a clay's usual 10% to 40%, so beta may be much too high."
_COV_REASON = "The paper's COV of 3% on the clay's strength overstates beta, and each status now says so."


def _shaft_statuses() -> dict[str, Scalar]:
    by_moments = {
        "NUCLEUS": ("'Limit states'!B14", "Output!B14"),
        "UPLIFT_WATER": ("'Limit states'!B27", "Diameter!B27", "Output!B26", "Output!B188"),
        "UPLIFT_SLURRY": ("'Limit states'!B40", "Diameter!B28", "Output!B38", "Output!B198"),
        "FLOTATION": ("'Limit states'!B50", "System!B15", "Diameter!B29", "Output!B44", "Output!B208"),
    }
    levels = [*(f"Shaft!I{row}" for row in range(10, 16)), *(f"Shaft!L{row}" for row in range(10, 14))]
    now: dict[str, Scalar] = dict.fromkeys(levels, "warning")
    for (name, cells), form_row in zip(by_moments.items(), (15, 28, 41, 51), strict=True):
        warning = f"warning: GEO_SHAFT_{name}: {_COV}"
        now |= dict.fromkeys(cells, f"{warning} g is taken to be normal. Failure is g <= 1.")
        now[f"'Limit states'!B{form_row}"] = f"{warning} Failure is g <= 1."
    study = f"warning: {_COV} Each bound passed its check, and no two of a run are more than 3.8% apart."
    system = (
        f"warning (4): GEO_SHAFT_STUDY in Output!B46: {_COV} GEO_SHAFT_UPLIFT_WATER: "
        f"{_COV.partition(' may be')[0]}… Failure is g <= 1."
    )
    return {
        **now,
        **dict.fromkeys(("Bounds!A2", "'Bottom shear'!B3"), study),
        **dict.fromkeys(("System!B9", "Output!B175"), system),
        "Shaft!A6": f"{now['Output!B14']} (Central nucleus, on the Limit states sheet)",
    }


_COLUMN_STATUS = (
    "ok: Q_u errs on the unsafe side: use the option elements=enhanced. 11 of 200 columns 2 m long are below "
    "q_uck: pf is from 2.8% to 9.6%, at 95%. 0.51% of elements were raised to 1% of the cores' mean. The "
    "material law is a stand-in. Default priors."
)
_COLUMN_REASON = "The default elements lock, so the status now says which way they err, and names the remedy."
_LIFTS = "Its FS is over 10% too high, as the slab lifts the wall. Use GEO_HEAVE_SLAB."
_ADHESION_END = (
    f"GEO_HEAVE_THIN_SLAB: {_LIFTS} Trial values replace the formula in 'Two methods'!C24. "
    "g does not use c_uJ, M_slip. Failure is g <= 0."
)
_LIFTING_SHOWN = {
    "'Slab adhesion'!F8": f"warning: {_ADHESION_END}",
    "'Slab adhesion'!A19": f"warning: At C24 = 375; C24 = 500: {_ADHESION_END}",
    "'Table 2'!A11": "warning: At L31 = 1.2, L32 = 1; L31 = 1.2, L32 = 2; L31 = 1.2, L32 = 5; L31 = 1.2, "
    f"L32 = 6: GEO_HEAVE_TERZAGHI: {_LIFTS} Failure is g <= 1.",
}
_LIFTING_REASON = "The modified Terzaghi method overstates FS once the slab lifts the wall, and now says so."
_NO_CORRELATION = (
    "warning (2): Pair!I1 looks like a correlation of res and load, but the call has none. Give its range as "
    "the argument correlation or, for independent variables, give an empty cell. The results look like "
    "factors of safety, but no limit i… Failure is g <= 0."
)
_CORRELATION_REASON = "A matrix stands beside the table but is not in the call, and the status now says so."

CORRECTED: list[Corrected] = [
    Corrected("0.1.0/column-strength.xlsx", {"Column!A4": _COLUMN_STATUS}, _COLUMN_REASON),
    Corrected("0.1.0/flotation-shaft.xlsx", _shaft_statuses(), _COV_REASON),
    Corrected("0.1.0/basal-heave.xlsx", _SLIP_SHOWN, _SLIP_REASON),
    Corrected("0.1.0/basal-heave.xlsx", _LIFTING_SHOWN, _LIFTING_REASON),
    Corrected("0.1.0/retaining-wall.xlsx", {"Reliability!I14": _NEEDS_STEP}, _STEP_REASON),
    Corrected("0.1.0/calls.xlsx", {"Calls!B451": _NO_CORRELATION}, _CORRELATION_REASON),
]
REWORDED: list[Reworded] = [
    Reworded(
        "0.2.0",
        "a lognormal fit to the lower bound.",
        "a lognormal fit to the lower bound, and take the mean strength as known.",
        "A footing's studies now take cov_mean, so their statuses say when it is left out.",
    ),
]

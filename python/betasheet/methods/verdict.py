"""Whether a reliability index reaches its target."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal

from betasheet.errors import InputError
from betasheet.special import normal_quantile

Verdict = Literal["PASS", "FAIL", "UNDECIDED"]

_ROUNDING = 1e-6  # so that the value which a design finds passes when it is typed in
_LARGEST_PF = 0.1


def verdict(target: float, beta: float, ci: Sequence[float] = (), *, has_warnings: bool = False) -> Verdict:
    """The verdict on a beta. `ci` is the interval of a sampled pf, which decides only as a whole."""
    if not math.isfinite(target):
        raise InputError(f"The target must be a finite beta, not {target}.")
    low, high = beta_limits(beta, ci)
    if reaches(low, target):
        return "UNDECIDED" if has_warnings else "PASS"
    return "FAIL" if high < target else "UNDECIDED"


def reaches(beta: float, target: float) -> bool:
    """Whether beta is at the target or above it, but for rounding."""
    return beta >= target - _ROUNDING


def beta_limits(beta: float, ci: Sequence[float]) -> tuple[float, float]:
    """The least and greatest beta within an interval of pf. Without one, both are `beta`."""
    return (-normal_quantile(ci[1]), -normal_quantile(ci[0])) if ci else (beta, beta)


def target_warnings(name: str, target: float) -> Iterator[str]:
    """A warning if the target, called `name`, looks like anything but a beta. Nearly all would pass it."""
    if 0 < target <= _LARGEST_PF:
        beta = -normal_quantile(target)
        yield f"{name} is {target:g}, which looks like a pf. That pf is a beta of {beta:.3f}."
    elif 1 - _LARGEST_PF < target < 1:
        beta = normal_quantile(target)
        yield f"{name} is {target:g}, which looks like 1 - pf. That is a beta of {beta:.3f}."
    elif target == 0:
        yield f"{name} is 0, so failure is as likely as not. Check the cell that it comes from."
    elif target < 0:
        yield f"{name} is {target:.4g}, so failure is likelier than not. Beta is -NORM.S.INV(pf)."

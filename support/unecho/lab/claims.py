"""Rules that turn a measurement into a verdict."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from unecho.core.errors import InputError

REPRODUCED, NOT_REPRODUCED, NOT_JUDGED = "reproduced", "not reproduced", "not judged"


@dataclass(frozen=True)
class Rule:
    """A test, fixed before the result is seen, and its wording. Join two with ``&``."""

    text: str
    _test: Callable[[float, float, float | None], bool]

    def holds(self, measured: float, baseline: float, published: float | None) -> bool:
        """Whether the measurement passes. One that is not finite never does."""
        return math.isfinite(measured) and bool(self._test(measured, baseline, published))

    def __and__(self, other: "Rule") -> "Rule":
        return Rule(f"{self.text}, and {other.text}", lambda *v: self._test(*v) and other._test(*v))


def near_published(tolerance: float) -> Rule:
    """The measurement is within `tolerance` of the published value."""

    def test(measured: float, _: float, published: float | None) -> bool:
        if published is None:
            raise InputError("A claim that is judged against a published value must give one.")
        return abs(measured - published) <= tolerance

    return Rule(f"within {tolerance:g} of the published value", test)


def above_baseline(by: float = 0.0) -> Rule:
    """The measurement exceeds the baseline by more than `by`."""
    margin = f" by more than {by:g}" if by else ""
    return Rule(f"above the baseline{margin}", lambda value, baseline, _: value > baseline + by)


def below_baseline(by: float = 0.0) -> Rule:
    """The measurement is under the baseline by more than `by`."""
    margin = f" by more than {by:g}" if by else ""
    return Rule(f"below the baseline{margin}", lambda value, baseline, _: value < baseline - by)


def at_least(bound: float) -> Rule:
    """The measurement is `bound` or more."""
    return Rule(f"at least {bound:g}", lambda value, *_: value >= bound)


def at_most(bound: float) -> Rule:
    """The measurement is `bound` or less."""
    return Rule(f"at most {bound:g}", lambda value, *_: value <= bound)

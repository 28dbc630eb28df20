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


def _margin(side: str, other_side: str, by: float) -> str:
    if by < 0:
        return f"less than {-by:g} {other_side} the baseline"
    return f"{side} the baseline" + (f" by more than {by:g}" if by else "")


def above_baseline(by: float = 0.0) -> Rule:
    """The measurement exceeds the baseline by more than `by`."""
    return Rule(_margin("above", "below", by), lambda value, baseline, _: value > baseline + by)


def below_baseline(by: float = 0.0) -> Rule:
    """The measurement is under the baseline by more than `by`."""
    return Rule(_margin("below", "above", by), lambda value, baseline, _: value < baseline - by)


def at_least(bound: float) -> Rule:
    """The measurement is `bound` or more."""
    return Rule(f"at least {bound:.4g}", lambda value, *_: value >= bound)


def at_most(bound: float) -> Rule:
    """The measurement is `bound` or less."""
    return Rule(f"at most {bound:.4g}", lambda value, *_: value <= bound)

"""The rules that a claim can be held to, and the verdicts that it can get."""

import math
from dataclasses import dataclass
from typing import Literal

from unecho.core.errors import InputError

REPRODUCED = "reproduced"
NOT_REPRODUCED = "not reproduced"
INCONCLUSIVE = "inconclusive"
NOT_JUDGED = "not judged"
VERDICTS = (REPRODUCED, NOT_REPRODUCED, INCONCLUSIVE, NOT_JUDGED)


@dataclass(frozen=True)
class Bound:
    """The range in which a measurement, less some reference, must lie."""

    reference: Literal["zero", "baseline", "published"]
    low: float = -math.inf
    high: float = math.inf
    strict: bool = False
    """Whether a value on the range's edge fails."""

    def zero(self, baseline: float, published: float | None) -> float:
        """The reference's value."""
        if self.reference != "published":
            return baseline if self.reference == "baseline" else 0.0
        if published is None:
            raise InputError("A claim that is judged against a published value must give one.")
        return published

    def admits_all(self, low: float, high: float) -> bool:
        """Whether every difference from `low` to `high` passes."""
        inside = self.low <= low and high <= self.high
        on_an_edge = any(math.isfinite(x) and x in (self.low, self.high) for x in (low, high))
        return inside and not (self.strict and on_an_edge)

    def admits_none(self, low: float, high: float) -> bool:
        """Whether every difference from `low` to `high` fails."""
        if self.strict:
            return high <= self.low or low >= self.high
        return high < self.low or low > self.high


@dataclass(frozen=True)
class Rule:
    """A test, fixed before the result is seen, and its wording. Join two with ``&``."""

    text: str
    bounds: tuple[Bound, ...]

    @property
    def is_comparison(self) -> bool:
        """Whether it sets the measurement against the baseline."""
        return any(bound.reference == "baseline" for bound in self.bounds)

    def holds(self, measured: float, baseline: float, published: float | None) -> bool:
        """Whether one value passes. One that is not finite never does."""
        differences = [measured - bound.zero(baseline, published) for bound in self.bounds]
        return math.isfinite(measured) and all(
            bound.admits_all(difference, difference)
            for bound, difference in zip(self.bounds, differences, strict=True)
        )

    def can_pass(
        self, baseline: float, published: float | None, limits: tuple[float, float]
    ) -> bool:
        """Whether any value within the `limits` of the measure passes."""
        low, high = limits
        for bound in self.bounds:
            zero = bound.zero(baseline, published)
            low = max(low, zero + bound.low)
            high = min(high, zero + bound.high)
        return low < high or (low == high and self.holds(low, baseline, published))

    def can_fail(
        self, baseline: float, published: float | None, limits: tuple[float, float]
    ) -> bool:
        """Whether any value within the `limits` of the measure fails."""
        low, high = limits
        zeros = [bound.zero(baseline, published) for bound in self.bounds]
        return not all(
            bound.admits_all(low - zero, high - zero)
            for bound, zero in zip(self.bounds, zeros, strict=True)
        )

    def __and__(self, other: "Rule") -> "Rule":
        return Rule(f"{self.text}, and {other.text}", self.bounds + other.bounds)


def near_published(tolerance: float) -> Rule:
    """The measurement is within `tolerance` of the published value.

    Parameters
    ----------
    tolerance
        The largest difference that passes, either way, in the unit of the measurement. The claim
        must give a `published` value.

    Returns
    -------
    Rule
        For :meth:`Experiment.claim`. Join two rules with ``&``.
    """
    bound = Bound("published", low=-tolerance, high=tolerance)
    return Rule(f"within {tolerance:g} of the published value", (bound,))


def _margin(side: str, other_side: str, by: float) -> str:
    if by < 0:
        return f"less than {-by:g} {other_side} the baseline"
    return f"{side} the baseline" + (f" by more than {by:g}" if by else "")


def above_baseline(by: float = 0.0) -> Rule:
    """The measurement exceeds the baseline by more than `by`.

    Parameters
    ----------
    by
        The margin, in the unit of the measurement. If it is negative, the measurement may fall
        short of the baseline by less than its size.

    Returns
    -------
    Rule
        For :meth:`Experiment.claim`. Join two rules with ``&``.

    Examples
    --------
    >>> from unecho import lab
    >>> rule = lab.above_baseline(by=3) & lab.at_least(10)
    >>> rule.text
    'above the baseline by more than 3, and at least 10'
    >>> rule.holds(measured=12, baseline=8, published=None)
    True
    >>> rule.holds(measured=11, baseline=8, published=None)
    False
    """
    return Rule(_margin("above", "below", by), (Bound("baseline", low=by, strict=True),))


def below_baseline(by: float = 0.0) -> Rule:
    """The measurement is under the baseline by more than `by`.

    Parameters
    ----------
    by
        The margin, in the unit of the measurement. If it is negative, the measurement may exceed
        the baseline by less than its size.

    Returns
    -------
    Rule
        For :meth:`Experiment.claim`. Join two rules with ``&``.
    """
    return Rule(_margin("below", "above", by), (Bound("baseline", high=-by, strict=True),))


def at_least(bound: float) -> Rule:
    """The measurement is `bound` or more.

    Parameters
    ----------
    bound
        The lowest value that passes, in the unit of the measurement.

    Returns
    -------
    Rule
        For :meth:`Experiment.claim`. Join two rules with ``&``.

    Examples
    --------
    >>> from unecho import lab
    >>> lab.at_least(0.9).holds(measured=0.9, baseline=0.5, published=None)
    True
    """
    return Rule(f"at least {bound:.4g}", (Bound("zero", low=bound),))


def at_most(bound: float) -> Rule:
    """The measurement is `bound` or less.

    Parameters
    ----------
    bound
        The highest value that passes, in the unit of the measurement.

    Returns
    -------
    Rule
        For :meth:`Experiment.claim`. Join two rules with ``&``.
    """
    return Rule(f"at most {bound:.4g}", (Bound("zero", high=bound),))

"""Synthetic data, split into the parts that a method is scored against."""

from dataclasses import dataclass

from unecho.core.traces import Traces


@dataclass(frozen=True)
class Wavefields:
    """One record as the parts that add up to it, all on the same traces and times.

    Parameters
    ----------
    primaries
        The waves that were reflected once.
    surface_multiples
        Those that have met the surface from below at least once.
    internal_multiples
        Those that have been turned back down only by interfaces.
    conversions
        In an elastic record, those that have travelled as S and are not surface multiples.
        Otherwise None.
    """

    primaries: Traces
    surface_multiples: Traces
    internal_multiples: Traces
    conversions: Traces | None = None

    @property
    def multiples(self) -> Traces:
        """The surface and the internal multiples."""
        both = self.surface_multiples.samples + self.internal_multiples.samples
        return self.primaries.with_samples(both)

    @property
    def total(self) -> Traces:
        """The whole record."""
        converted = 0 if self.conversions is None else self.conversions.samples
        return self.primaries.with_samples(
            self.primaries.samples + self.multiples.samples + converted
        )

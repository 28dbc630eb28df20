"""Sizes beyond which input is refused at once, before it can exhaust the machine."""

from dataclasses import dataclass

from unecho.core.errors import InputError


@dataclass(frozen=True)
class Limit:
    """The most of something that the package takes."""

    what: str
    most: int
    remedy: str

    def check(self, size: int) -> None:
        """Refuse a `size` above the limit."""
        if size > self.most:
            raise InputError(
                f"{size:,} {self.what} is above the limit of {self.most:,}. {self.remedy}"
            )


TRACE_SAMPLES = Limit("samples in a trace", 1_000_000, "Window or resample the data first.")
GATHER_TRACES = Limit("traces in a gather", 10_000, "Group by another header word (--key).")
GATHER_SAMPLES = Limit("samples in a gather", 50_000_000, "Window or resample the data first.")
PANEL_CURVES = Limit("curves in a Radon panel", 4096, "Use a shorter or coarser axis.")
PANEL_SAMPLES = Limit("samples in a Radon panel", 50_000_000, "Use fewer curves or samples.")

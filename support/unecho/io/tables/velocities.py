"""Writing a table of picked velocities, which :func:`unecho.io.velocity.read_velocities` reads."""

from collections.abc import Sequence

from unecho.core.arrays import Floats
from unecho.core.files import PathLike, write_text
from unecho.core.velocity_field import VelocityField


def write_velocities(path: PathLike, field: VelocityField, confidences: Sequence[Floats]) -> None:
    """Write a row for each pick of each function."""
    lines = "" if field.inlines is None else "inline,"
    rows = [f"{lines}{field.places_are},time (s),velocity (m/s),confidence\n"]
    for number, (times, velocities) in enumerate(field.functions):
        line = "" if field.inlines is None else f"{field.inlines[number]:.10g},"
        rows += [
            f"{line}{field.cmps[number]:.10g},{time:.4f},{velocity:.1f},{confidence:.2f}\n"
            for time, velocity, confidence in zip(
                times, velocities, confidences[number], strict=True
            )
        ]
    write_text(path, "".join(rows))

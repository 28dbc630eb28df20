"""Whether two files hold the same traces."""

from unecho.core.geometry import Geometry, geometry, require_match
from unecho.io.reader import SeismicFile


def _geometry(file: SeismicFile) -> Geometry:
    samples, sources = file.layout.samples, file.source_positions()
    stated = geometry(len(file), samples, file.dt, file.start_times, file.offsets)
    return {**stated, "source position (m)": sources} if sources.any() else stated


def require_same_geometry(first: SeismicFile, second: SeismicFile) -> None:
    """Refuse two files that do not match trace for trace, and name the first difference."""
    require_match(_geometry(first), _geometry(second), (first.path, second.path))

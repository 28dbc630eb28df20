"""Whether two files hold the same traces."""

from unecho.core.geometry import Geometry, geometry, require_match
from unecho.io import headers
from unecho.io.reader import SeismicFile


def _geometry(file: SeismicFile) -> Geometry:
    stated = geometry(len(file), file.storage.samples, file.dt, file.start_times, file.offsets)
    sources = headers.scaled(file.word("sx"), file.word("scalco")) * file.metres_per_unit
    return {**stated, "source position (m)": sources} if sources.any() else stated


def require_same_geometry(first: SeismicFile, second: SeismicFile) -> None:
    """Refuse two files that do not match trace for trace, and name the first difference."""
    require_match(_geometry(first), _geometry(second), (first.path, second.path))

"""The file of a shipped network's weights. It holds numbers only, so loading it runs no code."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from safetensors import SafetensorError, safe_open
from safetensors.numpy import save_file

from unecho.core.arrays import Samples
from unecho.core.errors import InputError
from unecho.core.files import PathLike, atomic, require_file
from unecho.core.locations import PACKAGE

FORMAT = 2
_READABLE = ("1", "2")


class Weights(NamedTuple):
    """A network's arrays, named and laid out as torch has them; and the format of their file."""

    arrays: dict[str, Samples]
    format: int


def weights_path(method: str, model: PathLike | None) -> Path:
    """The file `model`, or else the one that is shipped for the `method`."""
    return require_file(model or PACKAGE / "weights" / f"{method}.safetensors").resolve()


def read_weights(path: PathLike, method: str) -> Weights:
    """Load the weights of a `method`."""
    try:
        with safe_open(require_file(path), "np") as file:
            about = file.metadata() or {}
            names = file.keys()
            arrays = {name: file.get_tensor(name).astype(np.float32) for name in names}
    except (SafetensorError, TypeError):
        raise InputError(f"{path} is not a safetensors file, or is damaged.") from None
    if about.get("method") != method:
        raise InputError(
            f"{path} does not hold weights for {method}. Make some with 'unecho train {method}'."
        )
    if about.get("format") not in _READABLE:
        raise InputError(
            f"{path} has weights format {about.get('format')}, and this unecho reads up to "
            f"{FORMAT}. Upgrade it."
        )
    if not all(np.isfinite(array).all() for array in arrays.values()):
        raise InputError(f"{path} holds weights that are NaN or infinite.")
    return Weights(arrays, int(about["format"]))


def check_layers(
    path: PathLike,
    method: str,
    arrays: Mapping[str, Samples],
    kernels: Mapping[str, tuple[int, ...]],
) -> None:
    """Refuse `arrays` that are not a weight and a bias for each of these shapes of kernel."""
    wanted = {f"{name}.weight": shape for name, shape in kernels.items()}
    wanted |= {f"{name}.bias": shape[:1] for name, shape in kernels.items()}
    if {name: array.shape for name, array in arrays.items()} != wanted:
        raise InputError(f"{path} does not have the layers of {method}.")


def write_weights(path: PathLike, method: str, weights: Mapping[str, NDArray[Any]]) -> None:
    """Save a network's weights, with the method that they serve."""
    with atomic(path) as draft:
        arrays = {name: np.ascontiguousarray(array) for name, array in weights.items()}
        save_file(arrays, draft, {"format": str(FORMAT), "method": method})

"""Neural networks. Each loads torch when it is first named."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from unecho.networks.perceptron import Perceptron
    from unecho.networks.som import SelfOrganizingMap
    from unecho.networks.unet import UNet

__all__ = ["Perceptron", "SelfOrganizingMap", "UNet"]

_MODULES = {"Perceptron": "perceptron", "SelfOrganizingMap": "som", "UNet": "unet"}


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

"""The name under which released notebooks import :mod:`unecho.training.land`."""

from unecho.training.land import random_shot

__all__ = ["random_shot"]

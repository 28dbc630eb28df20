"""The one error and the one warning that speak to the user."""

import difflib
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and, if there is one, the remedy."""


class UnechoWarning(UserWarning):
    """Input that can be used, but probably not as its owner expects."""


def warn(message: str) -> None:
    """Issue an :class:`UnechoWarning` that points at the caller's caller."""
    warnings.warn(message, UnechoWarning, stacklevel=3)


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a misspelt name, with the nearest known one or else all of them."""
    choices = sorted(known)
    nearest = difflib.get_close_matches(name, choices, n=1)
    hint = f"Did you mean {nearest[0]!r}?" if nearest else f"Choose from: {', '.join(choices)}."
    return InputError(f"Unknown {kind} {name!r}. {hint if choices else 'There are none.'}")

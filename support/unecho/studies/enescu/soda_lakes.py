"""The Soda Lakes survey of formikoj's examples, under the names by which notebooks know it."""

from unecho.io import picked_surveys
from unecho.io.picked_surveys import SODA_LAKES_LINES as LINES
from unecho.io.picked_surveys import read_soda_lakes as read_survey

__all__ = ["LINES", "file_names", "read_survey"]


def file_names() -> list[str]:
    """The registry's names of the picks, and then of the shots."""
    return picked_surveys.file_names("soda_lakes")

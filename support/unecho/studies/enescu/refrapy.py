"""The two Refrapy surveys, under the names by which notebooks know them."""

from unecho.io.picked_surveys import PickedShot, file_names
from unecho.io.picked_surveys import read_refrapy as read_survey

__all__ = ["SURVEYS", "PickedShot", "file_names", "read_survey"]

SURVEYS = ("refrapy_01", "refrapy_02")

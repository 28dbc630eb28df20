"""What the columns of a velocity table are, and their values in SI units."""

import re

import numpy as np

from unecho.core.arrays import Floats
from unecho.core.errors import InputError, unknown_name, warn
from unecho.io.headers import FOOT
from unecho.io.tables.parsing import Table

_PLACES = {
    "cmp": r"(cmp|cdp)(?![ -]?(x|y|east|north))|ensemble",
    "inline": r"(in ?-?line|il|iline|line)\b",
    "crossline": r"(cross ?-?line|x ?-?line|xl)\b",
    "shot point": r"(sp|spn|shot ?-?point|shot|station|ffid|fldr|ep)(no|nr|num|number)?\b",
    "x": r"((cmp|cdp)[ -]?)?(x|east\w*)\b(?! ?-?line)",
    "y": r"((cmp|cdp)[ -]?)?(y|north\w*)\b",
}
_ONE_WAY = r"\bowt\b|(one|1) ?-?way"
_NOT_STACKING = r"int|dix|av(era)?ge?|inst"
_VALUES = {
    "time": r"(t|t0|tau|twtt?|owt|tnmo|.*time.*)\b",
    "velocity": rf"(?!.*({_NOT_STACKING}))(v|vrms|vnmo|vst\w*|.*vel.*)\b",
}
TIME_UNITS = {"s": 1.0, "ms": 1e-3}
VELOCITY_UNITS = {"m/s": 1.0, "km/s": 1e3, "ft/s": FOOT}
_SPELLINGS = {
    "ms": r"ms|msecs?|milliseconds?",
    "s": r"s|secs?|seconds?",
    "km/s": r"km\W?(s|sec|per s)",
    "ft/s": r"(ft|feet|f)\W?(s|sec|per s)|fps|ft|feet",
    "m/s": r"m\W?(s|sec|per s)|mps",
}
_SLOWEST = 50.0  # m/s
_FASTEST = 10_000.0  # m/s
_LATEST = 100.0  # s
_ONLY_IN_FEET = 8000  # No stacking velocity is so many metres a second.


def _heading(table: Table, column: int) -> str:
    return table.names[column].replace("_", " ") if table.names else ""


def _are_numbers(table: Table, columns: list[int]) -> bool:
    try:
        for column in columns:
            table.numbers(column)
    except InputError:
        return False
    return True


def columns(table: Table) -> dict[str, int]:
    """The columns of ``time``, ``velocity`` and any kind of place, by their headings or order."""
    headings = [_heading(table, column) for column in range(len(table.names))]
    named: dict[str, int] = {}
    for role, pattern in (_VALUES | _PLACES).items():
        matches = [i for i, name in enumerate(headings) if re.match(pattern, name)]
        matches = [i for i in matches if i not in named.values()]
        if role == "time" and len(matches) > 1:
            matches = [i for i in matches if not re.search(_ONE_WAY, headings[i])] or matches
        if "cmp" in named and (len(matches) > 1 or not _are_numbers(table, matches)):
            continue  # Beside the CMP, such a column is a remark, as a line's name is.
        if len(matches) > 1:
            raise InputError(f"{table.path} has {len(matches)} columns of {role}. Keep one.")
        if matches:
            named[role] = matches[0]
    if _VALUES.keys() <= named.keys():
        return named
    roles = ["cmp", *_VALUES][-table.width :]
    by_position = dict(zip(roles, range(table.width), strict=False))
    misleading = any(re.search(rf"depth|(?<!po)({_NOT_STACKING})", name) for name in headings)
    if table.width > 3 or misleading or not named.items() <= by_position.items():
        raise InputError(
            f"{table.path} needs columns of time and stacking velocity, and optionally CMP; depths "
            "and interval (Dix) or average velocities will not do. Head them, for example: cmp, "
            "time (s), velocity (m/s); or inline, crossline, time, velocity."
        )
    return by_position


def _converted(table: Table, column: int, kind: str, unit: str | None) -> Floats:
    values = table.numbers(column)
    units = TIME_UNITS if kind == "time" else VELOCITY_UNITS
    if unit is None:
        raise InputError(
            f"{table.path}: a {kind} of {values.min():g} to {values.max():g} could be in "
            f"{' or '.join(units)}. State the unit in the heading, or with --{kind}-unit."
        )
    if unit not in units:
        raise unknown_name(f"unit of {kind}", unit, units)
    low, high = (0.0, _LATEST) if kind == "time" else (_SLOWEST, _FASTEST)
    for row in np.flatnonzero((values < low / units[unit]) | (values > high / units[unit])):
        raise table.error(
            row, f"a {kind} of {values[row]:g} {unit} cannot be right. Check the unit."
        )
    return values * units[unit]


def _stated_unit(table: Table, column: int, units: dict[str, float]) -> str | None:
    heading = _heading(table, column)
    return next((unit for unit in units if re.search(rf"\b({_SPELLINGS[unit]})\b", heading)), None)


def two_way_times(table: Table, column: int, given: str | None) -> Floats:
    """In seconds. The unit is as given, else as the heading says, else the only plausible one."""
    latest = table.numbers(column).max()
    plausible = "s" if latest <= 20 else "ms" if latest >= 100 else None
    unit = given or _stated_unit(table, column, TIME_UNITS) or plausible
    ways = 2 if re.search(_ONE_WAY, _heading(table, column)) else 1
    return ways * _converted(table, column, "time", unit)


def velocities(table: Table, column: int, given: str | None, *, may_be_feet: bool) -> Floats:
    """In m/s, likewise. If the format cannot state a unit, they `may_be_feet` without saying so."""
    values = table.numbers(column)
    unit = given or _stated_unit(table, column, VELOCITY_UNITS)
    if unit is None and _SLOWEST <= values.min() <= 4000 and values.max() <= 7000:
        unit = "m/s"
    elif unit is None and may_be_feet and values.min() > 4000 and values.max() >= _ONLY_IN_FEET:
        unit = "ft/s"
        warn(
            f"{table.path.name}: velocities of {values.min():g} to {values.max():g} are taken as "
            "ft/s. --velocity-unit overrules this."
        )
    return _converted(table, column, "velocity", unit)

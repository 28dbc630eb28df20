"""Stacking velocities from a table of time and velocity, optionally by CMP."""

import re
from dataclasses import dataclass

import numpy as np

from unecho.core.arrays import Floats
from unecho.core.errors import InputError, unknown_name
from unecho.core.files import PathLike
from unecho.core.traces import group
from unecho.io.headers import FOOT
from unecho.io.tables import Table, read_table

_HEADINGS = {
    "cmp": r"(cmp|cdp)",
    "time": r"(t|t0|tau|twt|tnmo|.*time.*)\b",
    "velocity": r"(?!.*int)(v|vrms|vnmo|vst\w*|.*vel.*)\b",
}
_TIME_UNITS = {"s": 1.0, "ms": 1e-3}
_VELOCITY_UNITS = {"m/s": 1.0, "km/s": 1e3, "ft/s": FOOT}
_SPELLINGS = {
    "ms": r"ms|msecs?|milliseconds?",
    "s": r"s|secs?|seconds?",
    "km/s": r"km\W?(s|sec|per s)",
    "ft/s": r"(ft|feet|f)\W?(s|sec|per s)|fps|ft|feet",
    "m/s": r"m\W?(s|sec|per s)|mps",
}
_SLOWEST, _FASTEST, _LATEST = 50.0, 10_000.0, 100.0


@dataclass(frozen=True)
class VelocityField:
    """Velocity functions at some CMPs; linear between picks and CMPs, and constant beyond."""

    cmps: Floats
    functions: list[tuple[Floats, Floats]]
    """The times (s) and velocities (m/s) at each CMP."""

    def at(self, times: Floats, cmp: float = 0) -> Floats:
        """The velocity at each of the `times` of one CMP (m/s)."""
        place = float(np.interp(cmp, self.cmps, np.arange(self.cmps.size)))
        before, after = (
            np.interp(times, *self.functions[i]) for i in (int(place), -int(-place // 1))
        )
        return np.asarray(before + place % 1 * (after - before))


def _columns(table: Table) -> dict[str, int]:
    headings = [name.replace("_", " ") for name in table.names]
    named: dict[str, int] = {}
    for role, pattern in _HEADINGS.items():
        matches = [i for i, name in enumerate(headings) if re.match(pattern, name)]
        if len(matches) > 1:
            raise InputError(f"{table.path} has {len(matches)} columns of {role}. Keep one.")
        if matches:
            named[role] = matches[0]
    if {"time", "velocity"} <= named.keys():
        return named
    by_position = dict(zip(list(_HEADINGS)[-table.width :], range(table.width), strict=False))
    misleading = any(re.search(r"depth|int", name) for name in headings)
    if table.width > 3 or misleading or not named.items() <= by_position.items():
        raise InputError(
            f"{table.path} needs columns of time and stacking velocity, and optionally CMP. "
            "Head them, for example: cmp, time (s), velocity (m/s)."
        )
    return by_position


def _in_si(table: Table, column: int, units: dict[str, float], given: str | None) -> Floats:
    """A column in SI units: as given, else as its heading says, else if only one is plausible."""
    values, kind = table.numbers(column), "time" if "ms" in units else "velocity"
    heading = table.names[column].replace("_", " ") if table.names else ""
    stated = (unit for unit in units if re.search(rf"\b({_SPELLINGS[unit]})\b", heading))
    unit = given or next(stated, None)
    if unit is None and kind == "time":
        unit = "s" if values.max() <= 20 else "ms" if values.max() >= 100 else None
    elif unit is None and _SLOWEST <= values.min() <= 4000 and values.max() <= 7000:
        unit = "m/s"
    if unit is None:
        raise InputError(
            f"{table.path}: a {kind} of {values.min():g} to {values.max():g} could be in "
            f"{' or '.join(units)}. State the unit in the heading, or with --{kind}-unit."
        )
    if unit not in units:
        raise unknown_name(f"unit of {kind}", unit, units)
    low, high = (0.0, _LATEST) if kind == "time" else (_SLOWEST, _FASTEST)
    converted = values * units[unit]
    for row in np.flatnonzero((converted < low) | (converted > high)):
        raise table.error(
            row, f"a {kind} of {values[row]:g} {unit} cannot be right. Check the unit."
        )
    return converted


def read_velocities(
    path: PathLike, *, time_unit: str | None = None, velocity_unit: str | None = None
) -> VelocityField:
    """Read columns ``time, velocity`` or ``cmp, time, velocity``; in any order if they are headed.

    Parameters
    ----------
    time_unit, velocity_unit
        ``"s"`` or ``"ms"``, and ``"m/s"``, ``"km/s"`` or ``"ft/s"``, in place of the headings'.
    """
    table = read_table(path)
    columns = _columns(table)
    times = _in_si(table, columns["time"], _TIME_UNITS, time_unit)
    velocities = _in_si(table, columns["velocity"], _VELOCITY_UNITS, velocity_unit)
    cmps = table.numbers(columns["cmp"]) if "cmp" in columns else np.zeros(times.size)
    functions = []
    for rows in sorted(group(cmps), key=lambda rows: float(cmps[rows[0]])):
        rows = rows[np.argsort(times[rows], kind="stable")]
        for row in rows[1:][(np.diff(times[rows]) == 0) & (np.diff(velocities[rows]) != 0)]:
            raise table.error(
                row, f"a second velocity at {times[row]:g} s. Keep one, or add a CMP column."
            )
        functions.append((times[rows], velocities[rows]))
    return VelocityField(np.unique(cmps), functions)

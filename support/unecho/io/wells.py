"""Sonic and density logs from LAS files."""

import contextlib
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from unecho.core.arrays import Floats, Mask
from unecho.core.errors import InputError, warn
from unecho.core.files import PathLike, require_file
from unecho.core.well_log import WellLog
from unecho.io.headers import FOOT
from unecho.io.las import Curve, read_curves

# A unit's factor to SI. A negative one marks a slowness: the velocity is its size over the value.
_LENGTHS = {"m|metres?|meters?|м": 1.0, "f|ft|feet|foot": FOOT, r"0?\.?1in": 0.00254}
_SONICS = {
    "(u|micro)(s|sec)/(f|ft|foot|feet)|uspf|usft?": -1e6 * FOOT,
    "(u|micro)(s|sec)/m|uspm|мкс/м": -1e6,
    "m/(s|sec)|м/с": 1.0,
    "km/(s|sec)|км/с": 1e3,
    "(f|ft)/(s|sec)": FOOT,
}
_DENSITIES = {"g[mr]?/(cc|c3|cm3)|g/ml|г/см3": 1e3, "kg?/m3|кг/м3": 1.0}


class _Kind(NamedTuple):
    """A kind of log: its mnemonics, the most trusted first; its units; and its range in SI."""

    name: str
    mnemonics: str
    units: Mapping[str, float]
    low: float
    high: float


_SONIC = _Kind(
    "sonic",
    "DT DTC DTCO DTP DT4P AC SONIC VP ACTC DTCM DTCOMP DT24 DTL DTLN DTLF SON PVEL VELP",
    _SONICS,
    1000,
    8500,
)
_SHEAR = _Kind("shear sonic", "DTS DTSM DTSH DT4S ACS VS DTSHEAR SVEL VELS", _SONICS, 100, 5000)
_DENSITY = _Kind(
    "density",
    "RHOB RHOZ DEN DENS ZDEN RHO DLDN ZDNC DENB DENSITY ROBB SBD2",
    _DENSITIES,
    1000,
    3500,
)
_RUN = r"([_:-](R|RUN)?\d+|_(ED|EDIT|EDITED|COR|CORR|SPL|SPLICED|MERGED|FINAL|LOG|RAW))?"
_SPIKE_SAMPLES = 9
_SPIKE_SIZE = 0.25  # A share of the median of those samples.
_SHORTEST_GAP = 9  # Samples that must be missing together, for another curve to fill them.


def _spellings(unit: str) -> Iterator[str]:
    """A unit in plain form, and as it reads if the file is in a Cyrillic code page."""
    readings = [unit]
    for code_page in ("cp1251", "cp866"):
        with contextlib.suppress(UnicodeError):
            readings.append(unit.encode("cp1252").decode(code_page))
    return (re.sub(r"[\s^]", "", reading.lower().replace("μ", "u")) for reading in readings)


def _in_si(curve: Curve, units: Mapping[str, float]) -> Floats:
    known = (
        f
        for u in _spellings(curve.unit)
        for pattern, f in units.items()
        if re.fullmatch(pattern, u)
    )
    if (factor := next(known, None)) is None:
        raise InputError(
            f"the curve {curve.mnemonic} has the unknown unit {curve.unit!r}. State it in the "
            "~Curve section, as m or ft, us/m or us/ft, kg/m3 or g/cm3."
        )
    try:
        values = np.asarray(curve.values, float)
    except ValueError:
        raise InputError(f"the curve {curve.mnemonic} holds text, not numbers.") from None
    with np.errstate(over="ignore"):
        return factor * values if factor > 0 else -factor / np.where(values > 0, values, np.nan)


def _cleaned(values: Floats, kind: _Kind) -> Floats:
    """A log with NaN for its impossible values and its spikes."""
    good = np.flatnonzero((values >= kind.low) & (values <= kind.high))
    if good.size:
        padded = np.pad(values[good], _SPIKE_SAMPLES // 2, "reflect")
        typical = np.median(sliding_window_view(padded, _SPIKE_SAMPLES), axis=1)
        good = good[np.abs(values[good] - typical) <= _SPIKE_SIZE * typical]
    return np.where(np.isin(np.arange(values.size), good), values, np.nan)


def _gaps(log: Floats) -> Mask:
    """Where a log is missing: beyond its ends, and in the longer holes between."""
    present = np.flatnonzero(np.isfinite(log))
    bounds = np.concatenate([[-np.inf], present, [np.inf]])
    after = np.searchsorted(present, np.arange(log.size))
    return np.isnan(log) & (np.diff(bounds)[after] > _SHORTEST_GAP)


def _spliced(curves: list[Curve], kind: _Kind) -> tuple[Floats, list[str]]:
    """One log from all the curves of a kind, and what was wrong with those that could not be used.

    Each curve fills only the stretches that those before it leave empty.
    """
    log = np.full(len(curves[0].values), np.nan)
    faults = []
    for mnemonic in kind.mnemonics.split():
        for curve in (c for c in curves[1:] if re.fullmatch(mnemonic + _RUN, c.mnemonic)):
            gaps = _gaps(log)
            is_empty = curve.values.dtype.kind == "f" and np.isnan(curve.values).all()
            if gaps.any() and not is_empty:
                try:
                    log[gaps] = _cleaned(_in_si(curve, kind.units), kind)[gaps]
                except InputError as fault:
                    faults.append(str(fault))
    return log, faults


def _depths(path: Path, curve: Curve) -> Floats:
    try:
        return _in_si(curve, _LENGTHS)
    except InputError as fault:
        raise InputError(f"{path}: {fault}") from None


def read_well(path: PathLike) -> WellLog:
    """Read the sonic, shear sonic and density logs of a LAS file, by their stated units.

    The runs of a log are spliced. Nulls, impossible values and spikes are dropped, and with them
    the depths that have no sonic. A shear or density curve that cannot be used gets a warning.

    Parameters
    ----------
    path
        A file of LAS 1.2, 2.0 or 3.0, with a sonic log.

    Returns
    -------
    WellLog
        `vp` and `vs` (m/s) and `densities` (kg/m³) at increasing `depths` (m). `vs` and `densities`
        are NaN where they are missing.
    """
    path = require_file(path)
    curves = read_curves(path)
    vp, faults = _spliced(curves, _SONIC)
    depths = _depths(path, curves[0])
    kept = np.flatnonzero(np.isfinite(vp) & np.isfinite(depths))
    kept = kept[np.unique(depths[kept], return_index=True)[1]]
    if kept.size < 2 and faults:
        raise InputError(f"{path}: {faults[0]}")
    if kept.size < 2:
        raise InputError(
            f"{path} has no sonic log with plausible values ({_SONIC.low:g} to {_SONIC.high:g} "
            f"m/s). Its curves are {', '.join(c.mnemonic for c in curves)}; one must be named "
            f"{', '.join(_SONIC.mnemonics.split())}, and state its true unit."
        )
    vs, shear_faults = _spliced(curves, _SHEAR)
    densities, density_faults = _spliced(curves, _DENSITY)
    for fault in (*faults, *shear_faults, *density_faults):
        warn(f"{path.name}: {fault} It is left out.")
    return WellLog(depths[kept], vp[kept], vs[kept], densities[kept])

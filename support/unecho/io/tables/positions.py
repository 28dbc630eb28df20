"""A geometry table: the positions, or the offsets, of a file's traces."""

import re

import numpy as np

from unecho.core.arrays import Floats, Integers, Mask
from unecho.core.errors import InputError, warn
from unecho.core.files import PathLike
from unecho.core.traces import group
from unecho.io.headers import FOOT
from unecho.io.tables.parsing import Table, read_table

_SOURCE = "(s|src|source|shot)"
_RECEIVER = "(g|r|rec|rcv|receiver|geophone|group)"
# What a column's heading may call each coordinate.
_EAST = "(x|east|easting)"
_NORTH = "(y|north|northing)"
_HEIGHT = "(z|elev|elevation|height)"
# By the header word that each stands for.
_HEADINGS = {
    "tracl": "trace|tracl",
    "fldr": "shot|fldr|ffid|record",
    "tracf": "channel|chan|tracf",
    "offset": "offset",
    "sx": f"{_SOURCE} ?{_EAST}",
    "sy": f"{_SOURCE} ?{_NORTH}",
    "selev": f"{_SOURCE} ?{_HEIGHT}",
    "gx": f"{_RECEIVER} ?{_EAST}",
    "gy": f"{_RECEIVER} ?{_NORTH}",
    "gelev": f"{_RECEIVER} ?{_HEIGHT}",
}
_STATION_COLUMNS = 7
_KEYS = ("tracl", "fldr", "tracf")
_UNITS = {"m": 1.0, "ft": FOOT, "feet": FOOT, "km": 1e3, "cm": 1e-2, "mm": 1e-3}
_UNIT = re.compile(rf" ?[(\[ ]({'|'.join(_UNITS)}|-|no|number)[)\]]?$")


def _of_stations(table: Table) -> dict[str, Floats]:
    """The columns that formikoj's table of stations stands for: a row for each shot and channel.

    Its own have no headings: x, y, z, whether there is a geophone, the shot's number or -1, and
    the first and the number of the geophones that recorded that shot.
    """
    *place, has_geophone, shots, firsts, counts = map(table.numbers, range(_STATION_COLUMNS))
    places = np.column_stack(place)
    geophones = places[has_geophone > 0]
    rows = []
    for station in np.flatnonzero(shots >= 0):
        first = max(int(firsts[station]), 1) - 1
        live = geophones[first:][: int(counts[station]) if counts[station] > 0 else None]
        rows += [(shots[station], k, *places[station], *g) for k, g in enumerate(live, 1)]
    if not rows or not np.isin(has_geophone, (0, 1)).all():
        raise InputError(f"{table.path} needs headings, such as source_x and receiver_x.")
    words = ("fldr", "tracf", "sx", "sy", "selev", "gx", "gy", "gelev")
    return dict(zip(words, np.transpose(rows), strict=True))


def _columns(table: Table) -> dict[str, Floats]:
    """The known columns by their header words, with lengths in metres."""
    if not table.names and table.width == _STATION_COLUMNS:
        return _of_stations(table)
    columns: dict[str, Floats] = {}
    for index, heading in enumerate(table.names):
        words = heading.replace("_", " ").strip()
        unit = _UNIT.search(words)
        name = _UNIT.sub("", words)
        for word in (word for word, pattern in _HEADINGS.items() if re.fullmatch(pattern, name)):
            if word in columns:
                raise InputError(f"{table.path} has two columns for {word}. Keep one.")
            columns[word] = table.numbers(index) * (_UNITS.get(unit[1], 1.0) if unit else 1.0)
    if "offset" not in columns and not {"sx", "gx"} <= columns.keys():
        raise InputError(
            f"{table.path} needs a column headed offset, or source_x and receiver_x. It may also "
            "have source_y, source_z, receiver_y and receiver_z; and trace, or shot and channel."
        )
    if "offset" not in columns and ("sy" in columns) != ("gy" in columns):
        warn(f"{table.path.name} has only one of source_y and receiver_y. The other is taken as 0.")
    return columns


def _rows_by_key(table: Table, keys: dict[str, Floats], own: dict[str, Integers]) -> Integers:
    """The table's row for each trace, whose `own` numbers must all be found in its `keys`."""
    rows: dict[tuple[float, ...], int] = {}
    for row, key in enumerate(zip(*keys.values(), strict=True)):
        if rows.setdefault(key, row) != row:
            if not table.names:
                raise InputError(f"{table.path} has two stations for shot {key[0]:g}. Keep one.")
            raise table.error(row, "a second row for the same trace. Keep one.")
    wanted = list(zip(*(own[name].tolist() for name in keys), strict=True))
    for key in wanted:
        if key not in rows:
            names = (_HEADINGS[name].partition("|")[0] for name in keys)
            trace = ", ".join(f"{name} {number}" for name, number in zip(names, key, strict=True))
            raise InputError(f"{table.path} has no row for {trace}.")
    return np.array([rows[key] for key in wanted])


def shots_in(path: PathLike) -> Floats:
    """The numbers of the shots that a table names; none if it has no such column."""
    return np.unique(_columns(read_table(path, narrowest=1)).get("fldr", []))


def channel_numbers(shots: Integers, stated: Integers) -> Integers:
    """The `stated` channels, or if there are none, each trace's place in its shot."""
    if stated.any():
        return stated
    channels = np.zeros(shots.size, int)
    for members in group(shots):
        channels[members] = np.arange(1, members.size + 1)
    return channels


def read_positions(
    path: PathLike, shots: Integers, channels: Integers, seismic: Mask
) -> dict[str, Floats]:
    """The lengths (m) that a table gives each trace of a file, by header word.

    Rows are matched by ``trace`` (counted through the file from 1), or by ``channel`` and any
    ``shot``, or else in order. Only the `seismic` traces need one; the others get zeros.
    """
    table = read_table(path, narrowest=1)
    columns = _columns(table)
    channels = channel_numbers(shots, channels)
    own = {"tracl": np.arange(1, shots.size + 1), "fldr": shots, "tracf": channels}
    keys = {name: columns.pop(name) for name in _KEYS if name in columns}
    keys = {"tracl": keys["tracl"]} if "tracl" in keys else keys
    if keys.keys() - {"fldr"}:
        rows = _rows_by_key(table, keys, {name: own[name][seismic] for name in keys})
    elif len(table.rows) in (shots.size, seismic.sum()):
        rows = (
            np.flatnonzero(seismic) if len(table.rows) == shots.size else np.arange(seismic.sum())
        )
    else:
        raise InputError(
            f"{table.path} has {len(table.rows)} rows for {seismic.sum()} traces. Give a row for "
            "each, or add a column headed channel."
        )
    lengths: dict[str, Floats] = {word: np.zeros(shots.size) for word in columns}
    for word, values in columns.items():
        lengths[word][seismic] = values[rows]
    return lengths

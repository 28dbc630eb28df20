"""``unecho info``: how a file is read, and on what evidence."""

import argparse
import json
from typing import Any

import numpy as np

from unecho.cli.common import DONE, Commands, add_command, check_picture
from unecho.cli.inputs import add_file_options, open_file
from unecho.core import trace_kinds
from unecho.core.arrays import Integers
from unecho.core.files import check_outputs
from unecho.core.traces import group
from unecho.io import headers
from unecho.io.reader import SeismicFile
from unecho.io.spreads import receiver_lines


def register(commands: Commands) -> None:
    """Add the command."""
    parser = add_command(commands, "info", info)
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--picture", metavar="FILE", help="draw the geometry and one gather")
    add_file_options(parser)


def _kinds(file: SeismicFile) -> dict[str, int]:
    """How many traces there are of each component, and how many are dead or auxiliary."""
    codes = file.word("trid")
    dead = trace_kinds.is_dead(codes)
    counts: dict[str, int] = {}
    for part in trace_kinds.components(codes):
        name = trace_kinds.COMPONENTS.get(int(codes[part[0]]), "seismic")
        counts[name] = counts.get(name, 0) + part.size
    counts |= {"dead": int(dead.sum()), "auxiliary": int(np.sum(~file.seismic & ~dead))}
    return {name: count for name, count in counts.items() if count}


def _receiver_lines(file: SeismicFile, shot_key: str) -> int:
    """The receiver lines of the largest shot."""
    if not file.seismic.any():
        return 1
    places = file.positions()
    shot = max(group(file.word(shot_key)[file.seismic]), key=len)
    if np.ptp(places.sources[shot, :2], axis=0).any():
        return 1
    return max(len(receiver_lines(places.sources[shot[0], :2], places.receivers[shot, :2])), 1)


def _facts(file: SeismicFile, given_key: str | None) -> dict[str, Any]:
    storage = file.storage
    key = given_key or file.gather_key()
    shot_key = given_key or file.shot_key()
    folds = [len(members) for members in group(file.word(key))]
    offsets = file.offsets[file.seismic] if file.seismic.any() else file.offsets
    return {
        "format": storage.name,
        "revision": headers.revision(storage.file_header) if storage.file_header else None,
        "byte_order": "big" if storage.order == ">" else "little",
        "sample_format": storage.sample_format,
        "traces": len(file),
        "trace_kinds": _kinds(file),
        "samples": storage.samples,
        "dt_s": file.dt,
        "t0_s": file.start_times.min(),
        "offset_range_m": None if file.offset_source == "none" else [offsets.min(), offsets.max()],
        "offset_source": file.offset_source,
        "offset_evidence": file.offset_evidence,
        "gather_key": key,
        "gathers": len(folds),
        "fold_range": [min(folds), max(folds)],
        "shot_key": shot_key,
        "shots": np.unique(file.word(shot_key)).size,
        "receiver_lines": _receiver_lines(file, shot_key),
        "notes": [*file.notes, *file.doubts_of(key)],
    }


def _lines(facts: dict[str, Any]) -> list[tuple[str, str]]:
    """The facts in words, each under a heading."""
    revision = "" if facts["revision"] is None else f" (revision {facts['revision']})"
    kinds = ", ".join(f"{count} {name}" for name, count in facts["trace_kinds"].items())
    by_code = (
        "" if list(facts["trace_kinds"]) == ["seismic"] else f": {kinds}, by their codes (trid)"
    )
    where = "none in the headers: give --first-offset and --spacing, --geometry or --header"
    if facts["offset_range_m"]:
        where = "{:g} to {:g} m ({})".format(*facts["offset_range_m"], facts["offset_source"])
    evidence = "" if facts["offset_evidence"] in facts["notes"] else f". {facts['offset_evidence']}"
    lines = f", into {facts['receiver_lines']} receiver lines" * (facts["receiver_lines"] > 1)
    return [
        ("Format", "{format}, {byte_order}-endian, {sample_format}".format(**facts) + revision),
        ("Traces", f"{facts['traces']}{by_code}"),
        ("Samples", "{samples} at {dt_s:g} s, from {t0_s:g} s".format(**facts)),
        ("Offsets", where + evidence),
        (
            "Gathers",
            "{gathers} by {gather_key}, of {} to {} traces".format(*facts["fold_range"], **facts),
        ),
        ("Shots", "{shots} by {shot_key}".format(**facts) + f"{lines}, for pick and groundroll"),
        *(("Note", note) for note in facts["notes"]),
    ]


def _draw(file: SeismicFile, key: str, path: str) -> None:
    from unecho import plotting
    from unecho.plotting.surveys import survey_and_gather

    groups: list[Integers] = file.seismic_groups(key)
    fold = max(map(len, groups))
    fullest = [members for members in groups if members.size == fold]
    shown = fullest[len(fullest) // 2]
    judged = np.flatnonzero(file.seismic | ~file.seismic.any())
    figure = survey_and_gather(
        file.positions(), file.offsets[judged], np.searchsorted(judged, shown), file.read(shown)
    )
    plotting.save(figure, path)


def info(options: argparse.Namespace) -> int:
    """Show how a SEG-Y, SU or SEG-2 file is read, and why."""
    check_outputs([options.picture], [options.file, options.geometry])
    check_picture(options.picture)
    file = open_file(options.file, options)
    facts = _facts(file, options.key)
    if options.json:
        print(json.dumps(facts, indent=1))
    for heading, text in [] if options.json else _lines(facts):
        print(f"{heading:<9}{text}")
    if options.picture:
        _draw(file, facts["gather_key"], options.picture)
    return DONE

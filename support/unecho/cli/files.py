"""``unecho info`` and ``unecho data``."""

import argparse
import json
from typing import Any

from unecho.cli.common import (
    BAD_INPUT,
    DONE,
    Commands,
    add_command,
    add_file_options,
    complain,
    open_file,
)
from unecho.core.errors import unknown_name
from unecho.core.locations import is_under
from unecho.core.traces import group
from unecho.io.registry import UnavailableError, datasets


def register(commands: Commands) -> None:
    """Add the commands."""
    parser = add_command(commands, "info", info)
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_file_options(parser)
    parser = add_command(commands, "data", data)
    parser.add_argument("names", nargs="*", metavar="NAME", help="files or folders; by default all")
    parser.add_argument("--fetch", action="store_true", help="download those that are missing")


def info(options: argparse.Namespace) -> int:
    """Describe a SEG-Y, SU or SEG-2 file."""
    file = open_file(options.file, options)
    key = options.key or file.gather_key()
    folds = [len(members) for members in group(file.word(key))]
    offsets = None if file.offset_source == "none" else [file.offsets.min(), file.offsets.max()]
    facts: dict[str, Any] = {
        "format": file.format,
        "byte_order": "big" if file.layout.order == ">" else "little",
        "sample_format": file.sample_format,
        "traces": len(file),
        "samples": file.layout.samples,
        "dt_s": file.dt,
        "t0_s": file.start_times.min(),
        "offset_range_m": offsets,
        "offset_source": file.offset_source,
        "gather_key": key,
        "gathers": len(folds),
        "fold_range": [min(folds), max(folds)],
        "notes": file.notes,
    }
    if options.json:
        print(json.dumps(facts, indent=1))
        return DONE
    where = "none in the headers: give --first-offset and --spacing"
    if offsets:
        where = f"{offsets[0]:g} to {offsets[1]:g} m ({file.offset_source})"
    print(f"Format   {facts['format']}, {facts['byte_order']}-endian, {facts['sample_format']}")
    print(f"Traces   {len(file)}")
    print(f"Samples  {file.layout.samples} at {file.dt:g} s, from {facts['t0_s']:g} s")
    print(f"Offsets  {where}")
    print(f"Gathers  {len(folds)} by {key}, of {min(folds)} to {max(folds)} traces")
    for note in file.notes:
        print(f"Note     {note}")
    return DONE


def data(options: argparse.Namespace) -> int:
    """List the public field data, or fetch it."""
    chosen = {} if options.names else datasets()
    for name in options.names:
        found = {n: d for n, d in datasets().items() if is_under(n, name)}
        if not found:
            raise unknown_name("data set", name, datasets())
        chosen |= found
    status = DONE
    for name, dataset in chosen.items():
        try:
            path = dataset.fetch() if options.fetch else dataset.find()
        except UnavailableError as error:
            complain(f"Error: {error}")
            status = BAD_INPUT
        else:
            print(f"{'present' if path else 'missing'}  {name:<34}{dataset.about}")
    return status

"""The options that make up for a seismic file's headers, and opening a file with them."""

import argparse
from typing import Any

from unecho.cli.common import complain
from unecho.core.errors import InputError
from unecho.io.reader import SeismicFile


def add_file_options(parser: argparse.ArgumentParser) -> None:
    """The options that make up for a seismic file's headers."""
    add = parser.add_argument_group("when the headers fall short").add_argument
    add("--dt", type=float, metavar="S", help="sample interval (s)")
    add("--t0", type=float, metavar="S", help="time of the first sample after the shot (s)")
    add("--first-offset", type=float, metavar="M", help="offset of each gather's first trace (m)")
    add("--spacing", type=float, metavar="M", help="step in offset from trace to trace (m)")
    add("--units", choices=("m", "ft"), help="unit of the lengths in the headers")
    add(
        "--key", metavar="WORDS", help="what makes a gather: cdp, fldr, iline,xline, 233:i4 or none"
    )
    add(
        "--header",
        action="append",
        default=[],
        metavar="WORD=BYTE:TYPE",
        help="where a word is instead, such as offset=233:i4; trid=none disregards one",
    )
    add("--geometry", metavar="FILE", help="a table of the traces' positions or offsets")
    add("--offsets", choices=("word", "coordinates"), help="which of the two to believe")
    add("--sample-format", choices=("ibm", "ieee"), help="of floats that are marked as the other")


def _header_words(options: argparse.Namespace) -> dict[str, str]:
    places = {}
    for given in options.header:
        name, equals, place = given.partition("=")
        if not equals:
            raise InputError(
                f"--header takes a word and its place, as in offset=233:i4, not {given!r}."
            )
        places[name.strip()] = place
    return places


def file_settings(options: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `SeismicFile` that the options of :func:`add_file_options` give."""
    return {
        "dt": options.dt,
        "first_offset": options.first_offset,
        "spacing": options.spacing,
        "units": options.units,
        "t0": options.t0,
        "key": options.key,
        "header_words": _header_words(options),
        "geometry": options.geometry,
        "offsets_from": options.offsets,
        "sample_format": options.sample_format,
    }


def open_file(path: str, options: argparse.Namespace) -> SeismicFile:
    """Open a seismic file with those options."""
    return SeismicFile(path, **file_settings(options))


def tell_notes(file: SeismicFile) -> None:
    """Say what the file's headers got wrong, and what was used instead."""
    for note in dict.fromkeys(file.notes):
        complain(f"Note: {note}")

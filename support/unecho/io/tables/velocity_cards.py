"""Velocities as processing systems write them, turned into a plain table.

They are Seismic Unix's parameter files, and the cards ``HANDVEL`` and ``VFUNC``.
"""

import re
from pathlib import Path

from unecho.core.errors import InputError
from unecho.io.tables.parsing import Table

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_PARAMETER = re.compile(
    r"""(?<![\w$])(cdp|tnmo|vnmo)[ \t]*=[ \t]*["']?((?:[^\s"',;]*[ \t\v]*,\s*)*[^\s"',;=]*)"""
)
_CARD = re.compile(r"\s*\*?(HANDVEL|VFUNC)(?![A-Z_])(.*)", re.IGNORECASE)
_NOT_PICKS = re.compile(r"\s*($|[*#!]|END\b|C\s)", re.IGNORECASE)


def _numbers(text: str, path: Path, line: int) -> list[str]:
    cells = text.replace(",", " ").split()
    for cell in cells:
        if not re.fullmatch(_NUMBER, cell):
            raise InputError(f"{path}, line {line}: {cell!r} is not a number.")
    return cells


def _of_parameters(path: Path, lines: list[str]) -> Table:
    """``cdp=`` lists the CMPs, and each has a ``tnmo=`` (s) and a ``vnmo=``."""
    # A backslash continues a line. A vertical tab keeps the count of lines, and is a blank.
    text = re.sub(r"\\[ \t]*\n", "\v", "\n".join(line.partition("#")[0] for line in lines))
    found: dict[str, list[tuple[int, list[str]]]] = {"cdp": [], "tnmo": [], "vnmo": []}
    line, counted = 1, 0
    for match in _PARAMETER.finditer(text):
        line += len(re.findall("[\n\v]", text[counted : match.start()]))
        counted = match.start()
        found[match[1]].append((line, _numbers(match[2], path, line)))
    cmps = [cmp for _, numbers in found["cdp"] for cmp in numbers] or ["0"]
    speeds = found["vnmo"]
    times = found["tnmo"] or [(line, ["0"]) for line, _ in speeds]
    if not len(cmps) == len(times) == len(speeds):
        raise InputError(
            f"{path} has {len(cmps)} cdp, {len(times)} tnmo and {len(speeds)} vnmo. Each cdp "
            "needs one of each."
        )
    rows, numbers = [], []
    for cmp, (_, own_times), (line, own_speeds) in zip(cmps, times, speeds, strict=True):
        if not 0 < len(own_speeds) == len(own_times):
            raise InputError(
                f"{path}, line {line}: {len(own_speeds)} velocities for {len(own_times)} times."
            )
        rows += [[cmp, *pick] for pick in zip(own_times, own_speeds, strict=True)]
        numbers += [line] * len(own_times)
    return Table(path, ["cmp", "time (s)", "velocity"], rows, numbers, ".")


def _place_fields(kind: str, cards: list[list[str]]) -> dict[str, int]:
    """Which numbers on the cards give a function's place, by their column's name."""
    if min(map(len, cards)) < 2:
        return {"cmp": 0}
    firsts = [float(card[0]) for card in cards]
    seconds = {float(card[1]) for card in cards}
    distinct = len(set(firsts)) == len(firsts)
    with_coordinates = set(map(len, cards)) == {3} and len(cards) > 1  # A CMP, its x and its y.
    if distinct and (kind == "HANDVEL" or seconds == {0} or with_coordinates):
        return {"cmp": 0}  # Whatever follows is no part of the place.
    return {"inline": 0, "crossline": 1}


def _of_cards(path: Path, lines: list[str]) -> Table:
    """Each card gives a place, and the lines after it give pairs of time and velocity."""
    kind = ""
    cards: list[list[str]] = []
    picks: list[tuple[int, int, str, str]] = []
    for number, line in enumerate(lines, 1):
        if card := _CARD.fullmatch(line):
            kind = card[1].upper()
            cards.append([c for c in card[2].replace(",", " ").split() if re.fullmatch(_NUMBER, c)])
            if not cards[-1]:
                raise InputError(f"{path}, line {number}: this {kind} card has no location.")
        elif cards and not _NOT_PICKS.match(line):
            cells = _numbers(line.partition("#")[0], path, number)
            if len(cells) % 2:
                raise InputError(f"{path}, line {number}: a time has no velocity.")
            pairs = zip(cells[::2], cells[1::2], strict=True)
            # Pairs of zeros only fill a line.
            picks += [(len(cards) - 1, number, t, v) for t, v in pairs if float(t) or float(v)]
    if not picks:
        raise InputError(f"{path} has {kind} cards, but no picks under them.")
    fields = _place_fields(kind, cards)
    rows = [[*(cards[card][k] for k in fields.values()), *pick] for card, _, *pick in picks]
    return Table(path, [*fields, "time", "velocity"], rows, [pick[1] for pick in picks], ".")


def read_cards(path: Path, text: str) -> Table | None:
    """A table of the velocities in a file of one of these kinds; None if it is of none."""
    lines = text.splitlines()
    if any(re.search(r"(?<![\w$])vnmo[ \t]*=", line.partition("#")[0]) for line in lines):
        return _of_parameters(path, lines)
    if any(map(_CARD.fullmatch, lines)):
        return _of_cards(path, lines)
    return None

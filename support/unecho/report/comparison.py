"""A comparison of output folders, as a page and a PDF that are whole in their own folder."""

import hashlib
import shutil
from collections.abc import Sequence
from pathlib import Path

from unecho.core.errors import InputError
from unecho.core.files import atomic, write_text
from unecho.report import pages
from unecho.report.blocks import LEGEND
from unecho.report.runs import FIGURES, Run, find_runs
from unecho.report.side_by_side import SideBySide
from unecho.report.sweeps import Sweep, find_sweeps
from unecho.report.typesetting import typeset

PDF = "comparison.pdf"
_MARK = ".comparison"  # Lists the figures that were copied in.


def _named_runs(folder: Path, name: str) -> list[tuple[str, Run]]:
    """The finished runs of a run's folder, a sweep's, or an output folder, each with a name."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Name the --out folders of finished runs.")
    own, sweep = Run.at(folder), Sweep.at(folder)
    runs = [own] if own.latest else find_runs(folder)
    named = [(name, run) for run in runs if run.results]
    for each in [sweep] if sweep else [] if named else find_sweeps(folder):
        named += [(f"{name}: {value}", run) for value, run in each.finished.items()]
    if not named:
        raise InputError(f"{folder} holds no finished run. Make one with 'unecho run --out'.")
    return named


def _short_names(folders: Sequence[Path]) -> list[str]:
    """The fewest parts of each folder's path that tell them all apart."""
    parts = [folder.resolve().parts for folder in folders]
    if len(set(parts)) < len(parts):
        raise InputError("A folder is named twice. A comparison needs different runs.")
    while len(parts) > 1 and len({p[-1] for p in parts}) == 1 and min(map(len, parts)) > 2:
        parts = [p[:-1] for p in parts]  # Such as an experiment's id, which all end in.
    depth = next(n for n in range(1, 999) if len({p[-n:] for p in parts}) == len(parts))
    return [Path(*p[-depth:]).as_posix() for p in parts]


def matched(folders: Sequence[Path]) -> tuple[list[SideBySide], list[str]]:
    """The runs of each experiment that is in several `folders`, and a note on each other one."""
    found = [_named_runs(*pair) for pair in zip(folders, _short_names(folders), strict=True)]
    if len(found) > 1 and all(len(named) == 1 for named in found):
        # They may be of a notebook and its edited copy, whose ids differ.
        return [SideBySide(dict(named[0] for named in found))], []
    by_experiment: dict[str, dict[str, Run]] = {}
    for name, run in (pair for named in found for pair in named):
        by_experiment.setdefault(run.latest["experiment"], {})[name] = run
    groups = [SideBySide(runs) for runs in by_experiment.values() if len(runs) > 1]
    alone = [
        f"{experiment} is only in {name}."
        for experiment, runs in by_experiment.items()
        for name in runs
        if len(runs) == 1
    ]
    if not groups:
        raise InputError(f"No experiment has two runs to compare: {' '.join(alone[:4])}")
    return groups, alone


def _claim_folder(folder: Path) -> set[Path]:
    """Refuse a folder that holds anything but a comparison. Give an earlier one's figures."""
    pages.check_folder(folder)
    mark = folder / _MARK
    if folder.exists() and any(folder.iterdir()) and (not mark.is_file() or find_runs(folder)):
        raise InputError(
            f"{folder} holds files that a comparison could replace. Choose another --to."
        )
    (folder / FIGURES).mkdir(parents=True, exist_ok=True)
    mark.touch()
    return {folder / FIGURES / Path(name).name for name in mark.read_text().split()}


def build(groups: list[SideBySide], alone: list[str], folder: Path) -> Path:
    """Write a comparison to a `folder`, in place of any earlier one, and return its page."""
    earlier = _claim_folder(folder)
    copies: set[Path] = set()

    def copied(file: Path) -> str:
        digest = hashlib.sha256(file.read_bytes()).hexdigest()[:8]
        copy = folder / FIGURES / f"{file.stem}-{digest}{file.suffix}"
        with atomic(copy) as draft:
            shutil.copyfile(file, draft)
        copies.add(copy)
        return f"{FIGURES}/{copy.name}"

    def content(ending: str) -> dict[str, object]:
        records = [group.record(copied, ending) for group in groups]
        return {"groups": records, "alone": alone, "legend": LEGEND}

    typeset("comparison.typ", content("pdf"), folder / PDF)
    pages.write_page(folder, "comparison.html", pdf=PDF, **content("png"))
    write_text(folder / _MARK, "\n".join(sorted(copy.name for copy in copies)))
    for stale in earlier - copies:
        stale.unlink(missing_ok=True)
    return folder / pages.PAGE

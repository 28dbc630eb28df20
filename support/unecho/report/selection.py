"""Choosing among finished runs, and a report on those alone."""

import shutil
from pathlib import Path

from unecho.core.errors import InputError, unknown_name
from unecho.core.files import atomic
from unecho.core.locations import is_under
from unecho.report import pages
from unecho.report.runs import FAILURE, FIGURES, NOTEBOOK, RESULTS, Run, find_runs, require_runs

_MARK = ".selection"


def choose(out: Path, names: list[str]) -> list[Run]:
    """The runs under `out` that `names` stand for, each an id or a folder of ids; or all."""
    runs = {run.latest["experiment"]: run for run in require_runs(out)}
    stems = [name.rstrip("/").removesuffix(".ipynb") for name in names]
    for stem in stems:
        if not any(is_under(name, stem) for name in runs):
            raise unknown_name("finished run", stem, {*runs, *(n.partition("/")[0] for n in runs)})
    return [
        run
        for name, run in runs.items()
        if not stems or any(is_under(name, stem) for stem in stems)
    ]


def build(runs: list[Run], folder: Path) -> Path:
    """Copy some runs to a `folder`, in place of any earlier selection, and report on them."""
    pages.check_folder(folder)
    earlier = find_runs(folder)
    occupied = folder.exists() and any(folder.iterdir()) and not (folder / _MARK).is_file()
    if occupied or {run.folder.resolve() for run in earlier} & {
        run.folder.resolve() for run in runs
    }:
        raise InputError(
            f"{folder} holds files that a selection could replace. Choose another --to."
        )
    folder.mkdir(parents=True, exist_ok=True)
    (folder / _MARK).touch()
    for run in earlier:
        run.discard()
        for name in (NOTEBOOK, pages.PAGE):
            (run.folder / name).unlink(missing_ok=True)
    for run in runs:
        copy = folder / run.latest["experiment"]
        (copy / FIGURES).mkdir(parents=True, exist_ok=True)
        records = (NOTEBOOK, FAILURE, RESULTS) if run.failure else (NOTEBOOK, RESULTS)
        for path in (*run.figure_files(), *(run.folder / name for name in records)):
            if path.is_file():
                with atomic(copy / path.relative_to(run.folder)) as draft:
                    shutil.copyfile(path, draft)
    return pages.build_with_pdf(folder)

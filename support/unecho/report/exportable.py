"""Which figures a user means to export: those of runs, of a sweep's runs, and a sweep's plot."""

from dataclasses import dataclass
from pathlib import Path

from unecho.core.errors import InputError, unknown_name
from unecho.core.locations import is_under
from unecho.report.runs import Run, find_runs
from unecho.report.sweeps import FOLDER, PLOT, Sweep, find_sweeps


@dataclass(frozen=True)
class Source:
    """A run or a sweep that has figures, and the `name` that their files begin with."""

    name: str
    origin: Run | Sweep

    @property
    def captions(self) -> dict[str, str]:
        """The caption of each figure, by its id."""
        if isinstance(self.origin, Sweep):
            return {PLOT: self.origin.caption}
        return {figure["id"]: figure["caption"] for figure in self.origin.figures}

    def file(self, figure: str, ending: str) -> Path:
        """Where a figure's ``pdf`` or ``npz`` is."""
        if isinstance(self.origin, Sweep):
            return self.origin.folder / f"{PLOT}.{ending}"
        return self.origin.figure_file({"id": figure}, ending)

    def stem(self, figure: str) -> str:
        """The name of an exported figure's files, without their endings."""
        return f"{self.name}-{self.file(figure, 'pdf').stem}"


def _flat(*parts: str) -> str:
    return "-".join(parts).replace("/", "-")


def _of_sweep(sweep: Sweep) -> dict[str, Source]:
    """A sweep and its runs, by their places in an output folder."""
    experiment, parameter = sweep.record["experiment"], sweep.record["parameter"]
    place = f"{FOLDER}/{experiment}/{parameter}"
    return {place: Source(_flat(experiment, parameter), sweep)} | {
        f"{place}/{run.folder.name}": Source(_flat(experiment, run.folder.name), run)
        for run in sweep.finished.values()
    }


def choose(out: Path, names: list[str]) -> list[Source]:
    """What `names` stand for under `out`, which may also be the folder of a sweep or of a run.

    A name is an id, a folder of ids, or a place under ``sweeps/``. An experiment's sweeps are
    meant by its id, or by no name at all, only where it has no run of its own.
    """
    own_run, own_sweep = Run.at(out), Sweep.at(out)
    places = {
        run.latest["experiment"]: Source(_flat(run.latest["experiment"]), run)
        for run in ([own_run] if own_run.latest else find_runs(out))
    }
    for sweep in [own_sweep] if own_sweep else find_sweeps(out):
        places |= _of_sweep(sweep)
    if not places:
        raise InputError(
            f"{out} holds no runs. Make some with 'unecho run', or name another --out."
        )

    chosen: dict[str, Source] = {}
    if not names:
        runs = [source for place, source in places.items() if not is_under(place, FOLDER)]
        return runs or list(places.values())
    for name in names:
        stem = name.rstrip("/").removesuffix(".ipynb")
        if Path(name).is_dir() and Path(name).resolve().is_relative_to(out.resolve()):
            stem = Path(name).resolve().relative_to(out.resolve()).as_posix()
        found = {place: s for place, s in places.items() if is_under(place, stem)}
        found = found or {p: s for p, s in places.items() if is_under(p, f"{FOLDER}/{stem}")}
        if not found:
            folders = (place.partition("/")[0] for place in places)
            raise unknown_name("finished run", stem, {*places, *folders})
        chosen |= found
    return list(chosen.values())

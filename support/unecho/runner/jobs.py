"""What to run: notebooks with checked parameters, and whether their results still hold."""

import ast
import hashlib
import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from unecho.core.errors import InputError, unknown_name
from unecho.core.files import checksum, require_file
from unecho.core.provenance import package_fingerprint
from unecho.io.registry import UnavailableError, dataset
from unecho.lab.catalogue import SCALES, Notebook, Parameter
from unecho.lab.commands import as_typed
from unecho.lab.records import plain
from unecho.report.runs import NOTEBOOK, Run
from unecho.runner.sheets import house_style

_WORDS = {"true": True, "false": False, "none": None, "null": None, "inf": float("inf")}
_KINDS = {
    bool: "true or false",
    int: "a number",
    float: "a number",
    list: "a list",
    tuple: "a list",
}


def _texts(value: Any) -> list[str]:
    """Every string in some nested lists and dictionaries."""
    if isinstance(value, dict | list):
        return [
            text
            for item in (value.values() if isinstance(value, dict) else value)
            for text in _texts(item)
        ]
    return [value] if isinstance(value, str) else []


def _checksum_if_file(text: str | Path) -> str | None:
    path = os.path.expanduser(text)  # noqa: PTH111 - unlike pathlib's, these never raise
    return checksum(path) if os.path.isfile(path) else None  # noqa: PTH113


@dataclass(frozen=True)
class Job:
    """A notebook, and the values that replace its defaults."""

    notebook: Notebook
    scale: str
    overrides: dict[str, Any]
    place: str = ""
    """Its folder in a report, if that is not the notebook's id."""
    label: str = ""
    """What to call it, likewise."""
    figure_width: float | None = None
    """A width for every figure (inches), in place of its own."""
    style: dict[str, str] = field(default_factory=dict)
    """The settings of the house style."""

    @property
    def name(self) -> str:
        """What to call it."""
        return self.label or self.notebook.id

    def folder(self, out: Path) -> Path:
        """Where its run goes, in the report under `out`."""
        return out / (self.place or self.notebook.id)

    @property
    def parameters(self) -> dict[str, Any]:
        """The value of every parameter, as JSON can hold it."""
        defaults = {name: value.default for name, value in self.notebook.parameters.items()}
        return dict(plain(defaults | self.overrides))

    def fingerprint(self) -> str:
        """A hash of the cells, parameters, the files they name, style, package and libraries."""
        facts = (
            [(cell["cell_type"], cell["source"]) for cell in self.notebook.cells],
            self.scale,
            self.parameters,
            list(filter(None, map(_checksum_if_file, _texts(self.parameters)))),
            [repr(value) for value in self.overrides.values() if isinstance(value, dict)],
            self.style,
            package_fingerprint(),
        )
        return hashlib.sha256(json.dumps(facts).encode()).hexdigest()

    def other_settings_in(self, folder: Path) -> str:
        """The settings of the run in `folder` that are not this job's; empty if there are none."""
        run = Run.at(folder)
        if run.results is None:
            return ""
        earlier, own = run.results["parameters"], self.parameters
        # The results hold the scale's value in place of a None that was left alone.
        names = {*self.overrides, *run.given} & earlier.keys() & own.keys()
        words = [f"{n} = {as_typed(earlier[n])}" for n in sorted(names) if earlier[n] != own[n]]
        return ", ".join(words + ["another style"] * (run.style != self.style))

    def is_finished(self, folder: Path) -> bool:
        """Whether `folder` holds all that running this job again would make."""
        run = Run.at(folder)
        return (
            run.results is not None
            and run.failure is None
            and run.results.get("fingerprint") == self.fingerprint()
            and all(path.is_file() and path.stat().st_size for path in run.figure_files())
            and _checksum_if_file(folder / NOTEBOOK) == run.results.get("notebook_sha256")
            and all(
                _checksum_if_file(d["path"]) == d["sha256"]
                for d in run.results["data"]
                if "path" in d
            )
            and not any(
                _can_be_had(d["name"]) for d in run.results["data"] if d["kind"] == "stand-in"
            )
        )


def repeating(run: Run, figure_width: float | None, style: dict[str, str] | None = None) -> Job:
    """The job that repeats a run, in its own `style` unless another is given.

    Its executed notebook holds the parameters that it was given.
    """
    notebook = Notebook(require_file(run.folder / NOTEBOOK), run.latest["experiment"])
    return Job(
        notebook,
        run.latest["scale"],
        {},
        figure_width=figure_width,
        style=run.style if style is None else style,
    )


def _can_be_had(name: str) -> bool:
    try:
        dataset(name).fetch()
    except InputError as error:
        return not isinstance(error, UnavailableError)  # Let the notebook report a damaged copy.
    return True


def _value(name: str, text: str, parameter: Parameter) -> Any:
    """The text of a command line as a value of the default's kind."""
    if parameter.literal and isinstance(parameter.default, str):
        return text
    try:
        value = _WORDS[text.lower()] if text.lower() in _WORDS else ast.literal_eval(text)
    except (ValueError, SyntaxError):
        value = text
    try:
        json.dumps(value)
    except TypeError:
        value = text
    expected = _KINDS.get(type(parameter.default))
    if name == "seed" and expected and type(value) is not int:
        raise InputError(f"The seed must be a whole number, not {text!r}.")
    if expected and value is not None and _KINDS.get(type(value)) != expected:
        raise InputError(
            f"The parameter {name} must be {expected}, like {parameter.default!r}, not {text!r}."
        )
    return value


def make_jobs(
    notebooks: list[Notebook], scale: str, given: dict[str, str], sheet: str | None = None
) -> list[Job]:
    """A job for each notebook, cheapest first.

    A parameter goes to the notebooks that have it. `sheet` names a style sheet.
    """
    style = house_style(sheet)
    if scale not in SCALES:
        raise unknown_name("scale", scale, SCALES)
    if "scale" in given:
        raise InputError("Choose the scale with --scale, not with -p.")
    known = {name for notebook in notebooks for name in notebook.parameters} - {"scale"}
    for name in given.keys() - known:
        raise unknown_name("parameter", name, known)
    jobs = []
    for notebook in notebooks:
        texts = {n: t for n, t in (given | {"scale": scale}).items() if n in notebook.parameters}
        values = {
            name: _value(name, text, notebook.parameters[name]) for name, text in texts.items()
        }
        jobs.append(Job(notebook, scale, values, style=style))
    return sorted(jobs, key=lambda job: job.notebook.seconds.get(scale, 0))

"""What a notebook records: its sizes, data, figures, tables and claims."""

import base64
import io
import json
import math
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from IPython.display import display
from matplotlib.figure import Figure
from PIL import Image

from unecho.core.errors import InputError, unknown_name
from unecho.core.files import PathLike, checksum, require_file
from unecho.io.registry import UnavailableError, dataset
from unecho.lab import records, standing, views
from unecho.lab.catalogue import SCALES
from unecho.lab.claims import INCONCLUSIVE, NOT_JUDGED, NOT_REPRODUCED, Rule
from unecho.lab.judging import Judge, Values, over_the_range, trials
from unecho.lab.records import Record, plain
from unecho.lab.setting import EXPLORING_NAME, STAND_IN, Setting
from unecho.plotting import saving, style
from unecho.plotting.finish.contents import stated_clips

_Value = TypeVar("_Value")


def _save(figure: Figure, stem: Path) -> tuple[bytes, str]:
    """Save a figure's PNG, PDF and arrays. Give a copy for the screen, and the figure's faults."""
    png = Path(f"{stem}.png")
    width = os.environ.get(records.WIDTH_VARIABLE)
    faults = saving.write(figure, [png, f"{stem}.pdf"], float(width) if width else None)
    saving.save_arrays(figure, f"{stem}.npz")
    buffer = io.BytesIO()
    with Image.open(png) as printed:
        printed.convert("RGB").reduce(2).save(buffer, "png", compress_level=2)
    return buffer.getvalue(), faults


def _publish(kind: str, content: Record, looks: Mapping[str, str]) -> None:
    display({records.MIME_TYPE: {"kind": kind, "content": plain(content)}, **looks}, raw=True)


class Experiment:
    """The record of one run of a notebook, made in the cell after its parameters.

    Claims are judged only at the notebook's own set-up: not at smoke scale, not on a stand-in, and
    not if a parameter other than `seed` has been moved from its default.

    Parameters
    ----------
    namespace
        The notebook's ``globals()``, from which parameters are read.
    free
        Parameters that do not change the set-up, such as which trace is drawn.
    """

    def __init__(self, namespace: Mapping[str, Any], *, free: Iterable[str] = ()) -> None:
        self.scale = namespace.get("scale", "standard")
        if self.scale not in SCALES:
            raise unknown_name("scale", str(self.scale), SCALES)
        self._given = dict(namespace)
        self._setting = Setting.begin(namespace)
        self._moved = self._setting.moved.keys() - {"seed", *free}
        self._claims: dict[str, Record] = {}
        style.choose_style(json.loads(os.environ.get(records.STYLE_VARIABLE) or "{}"))
        style.apply_style(journal=False)

    def scaled(self, name: str, *, smoke: _Value, standard: _Value, paper: _Value) -> _Value:
        """The parameter `name` if it was given a value other than None, else the scale's value.

        Parameters
        ----------
        name
            A parameter of the notebook.
        smoke, standard, paper
            Its value at each scale.

        Returns
        -------
        object
            The value to use, which is also recorded.
        """
        value: _Value | None = self._given[name]
        if value is None:
            value = {"smoke": smoke, "standard": standard, "paper": paper}[self.scale]
        elif isinstance(value, str) and not isinstance(standard, str | None):
            raise InputError(f"The parameter {name} must be like {standard!r}, not {value!r}.")
        if plain(value) in (plain(standard), plain(paper)):
            self._moved.discard(name)
        _publish("parameter", {"name": name, "value": value}, {})
        return value

    def seeds(self, count: int = 3) -> list[int]:
        """Seeds for repeated trials, from the parameter `seed` on; only one at smoke scale.

        There is also only one on the start notebook's short way to the sliders.

        Parameters
        ----------
        count
            The number of trials.

        Returns
        -------
        list of int
            Consecutive seeds, from 0 if the notebook has no `seed`.
        """
        first = self._given.get("seed", 0)
        repeats = self.scale != "smoke" and not self._given.get(EXPLORING_NAME)
        seeds = list(range(first, first + (count if repeats else 1)))
        _publish("seeds", {"seeds": seeds}, {})
        return seeds

    def synthetic(self, name: str) -> None:
        """Record that the notebook makes its own data.

        Parameters
        ----------
        name
            A few words that describe the data.
        """
        _publish("data", {"name": name, "kind": "synthetic"}, {})

    def user_file(self, path: PathLike) -> Path:
        """Record a file of the user's, which must exist.

        Parameters
        ----------
        path
            The file. Its name and its checksum are recorded with it.

        Returns
        -------
        Path
            The same file, with any ``~`` expanded.
        """
        found = require_file(Path(path).expanduser())
        record = {"name": found.name, "kind": "user", "sha256": checksum(found), "path": path}
        _publish("data", record, {})
        return found

    def field_file(self, name: str, own: PathLike | None = None) -> Path | None:
        """The user's `own` file if one is named, else the public file `name`.

        Parameters
        ----------
        name
            A public data set in the registry. It is downloaded if need be.
        own
            A file to use in its place, as in :meth:`user_file`.

        Returns
        -------
        Path or None
            None if the public file cannot be had. The notebook must then make a synthetic stand-in,
            and every figure says so.
        """
        if own:
            return self.user_file(own)
        try:
            path = dataset(name).fetch()
        except UnavailableError as reason:
            self._setting.stand_in = True
            _publish(
                "data", {"name": name, "kind": "stand-in"}, {"text/plain": f"{STAND_IN} {reason}"}
            )
            return None
        _publish("data", {"name": name, "kind": "field", "sha256": dataset(name).sha256}, {})
        return path

    def figure(self, identifier: str, figure: Figure, caption: str) -> None:
        """Show a figure and, in a run, save it.

        Parameters
        ----------
        identifier
            The figure's id: its number in the source, or a word. It may hold letters, digits,
            ``.``, ``-`` and ``_``.
        figure
            The figure. A run saves its PNG, its PDF and the arrays that it plots.
        caption
            What it shows. Remarks on its clips and on any stand-in are added.
        """
        _check_identifier(identifier)
        remarks = (stated_clips(figure), self._setting.mark(figure))
        caption = " ".join([caption, *filter(None, remarks)])
        if folder := os.environ.get(records.FIGURES_VARIABLE):
            png, faults = _save(figure, Path(folder, f"fig-{identifier}"))
        else:
            png, faults = saving.screen_picture(figure), ""
        record = {"id": identifier, "caption": caption} | ({"faults": faults} if faults else {})
        _publish("figure", record, {"image/png": base64.b64encode(png).decode()})
        display({"text/html": views.caption("Figure", identifier, caption)}, raw=True)

    def table(self, identifier: str, columns: Mapping[str, Iterable[Any]], caption: str) -> None:
        """Show and record a table.

        Parameters
        ----------
        identifier
            The table's id, of the same form as a figure's.
        columns
            The values of each column, by its heading. All must be of one length.
        caption
            What it shows.
        """
        _check_identifier(identifier)
        rows = plain(list(zip(*columns.values(), strict=True)))
        content = {
            "id": identifier,
            "caption": caption,
            "columns": list(map(str, columns)),
            "rows": rows,
        }
        view = views.caption("Table", identifier, caption) + views.html_table(list(columns), rows)
        _publish("table", content, {"text/html": view})

    def claim(
        self,
        identifier: str,
        statement: str,
        *,
        measured: Values,
        baseline: Values,
        baseline_is: str,
        rule: Rule,
        published: float | None = None,
        note: str = "",
        origin: str | None = None,
        section: str = "",
        over: str = "",
        limits: tuple[float, float] = (-math.inf, math.inf),
        control: Values | None = None,
        control_is: str = "",
        across: str = "",
        at: Any = None,
        evidence: str = "",
        not_judged: str = "",
    ) -> None:
        """Judge and record a finding.

        The verdict rests on the 90% interval of the mean: of the paired difference from the
        baseline if the rule compares the two, and otherwise of the measurement. An interval that
        crosses the rule's bound is inconclusive.

        Parameters
        ----------
        identifier
            The claim's id, of the same form as a figure's.
        statement
            The finding, with the quantity that is measured and its unit.
        measured, baseline
            A value for each seed or case, paired by position, or a single one.
        baseline_is
            What the baseline is the score of.
        rule
            What the measurement must do. If it is a plain bound that the baseline meets too, the
            claim is not judged.
        published
            The source's own value, if it gives one.
        note
            The reason, shown if the finding fails: as a conjecture, unless there is `evidence`.
            With evidence it is also shown if the finding is inconclusive.
        origin
            ``"source"`` for what the source asserts, and ``"ours"`` for a question of our own. By
            default a claim is the source's if it has a `section` or a `published` value.
        section
            Where the source asserts it, such as ``"4.1"``.
        over
            What the values vary over, such as ``"seeds"`` or ``"test gathers"``.
        limits
            The range of the measure. A rule that cannot pass in it, or cannot fail, is not judged.
        control, control_is
            The score of something that ought to fail, such as the untouched input or shuffled
            labels, and what that is. If it passes the rule, the claim is not judged.
        across, at
            Something that the source leaves open, and our own setting of it (by default the
            first). `measured` is then a dictionary from settings to values, as `baseline` and
            `control` may be. If the verdict changes with the setting, the claim is inconclusive.
        evidence
            The id of this notebook's table or figure that shows why the finding fails.
        not_judged
            A reason to withhold the verdict, such as that the data have no known answer.
        """
        _check_identifier(identifier)
        origin = _checked_origin(origin, section, published)
        by_setting = trials(measured, baseline, control)
        at = _own_setting(list(by_setting), across, at)
        judge = Judge(rule, published, limits, control_is)
        judgements = {setting: judge(trial) for setting, trial in by_setting.items()}
        verdict, interval, reason = over_the_range(judgements, at, across)
        if excuse := self._why_not_judged() or not_judged:
            verdict, reason = NOT_JUDGED, excuse
        elif verdict == NOT_REPRODUCED:
            reason = standing.as_reason(note, evidence)
        elif verdict == INCONCLUSIVE and evidence:
            reason = f"{reason} {note}".strip()
        settings = [
            {"value": setting, **trial.summary(), **judgements[setting]._asdict()}
            for setting, trial in by_setting.items()
        ]
        content = {
            "id": identifier,
            "statement": statement,
            "origin": origin,
            "section": str(section),
            "published": published,
            **by_setting[at].summary(),
            "baseline_is": baseline_is,
            "control_is": control_is,
            "interval": interval,
            "interval_of": "difference" if rule.is_comparison else "mean",
            "over": over,
            "across": across,
            "at": at,
            "settings": settings if across else [],
            "rule": rule.text,
            "verdict": verdict,
            "evidence": evidence,
            "note": reason,
        }
        self._claims[identifier] = plain(content)
        _publish("claim", content, {"text/html": views.claim(self._claims[identifier])})

    def verdicts(self) -> None:
        """Show the claims so far by their verdicts, the source's apart from ours."""
        groups = standing.findings(list(self._claims.values()))
        _publish("verdicts", {"groups": groups}, {"text/html": views.findings(groups)})

    def _why_not_judged(self) -> str:
        if self.scale == "smoke":
            return "Smoke scale is too small to judge."
        if self._setting.stand_in:
            return STAND_IN
        return f"The set-up was changed: {', '.join(sorted(self._moved))}." if self._moved else ""


def _check_identifier(identifier: str) -> None:
    if not re.fullmatch(r"[A-Za-z0-9][\w.-]{0,80}", identifier):
        raise InputError(f"The id {identifier!r} may hold only letters, digits, '.', '-' and '_'.")


def _checked_origin(origin: str | None, section: str, published: float | None) -> str:
    if origin is None:
        return standing.implied_origin(section, published)
    if origin not in standing.ORIGINS:
        raise unknown_name("origin", str(origin), standing.ORIGINS)
    return origin


def _own_setting(settings: list[Any], across: str, at: Any) -> Any:
    """The setting whose numbers stand in a claim's row."""
    if bool(across) != (settings != [None]):
        raise InputError(
            "A claim over a range needs both `across`, which says what varies, and a dictionary "
            "of measurements by setting."
        )
    if at is not None and at not in settings:
        raise InputError(f"A claim's own setting, {at!r}, is not among those that were measured.")
    return settings[0] if at is None else at

"""First-break pickers on the public surveys."""

import itertools
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from unecho.core.arrays import Floats, Integers, Mask
from unecho.io import picked_surveys
from unecho.io.picked_surveys import SODA_LAKES_LINES, PickedShot
from unecho.io.tables.picks import SurveyPicks
from unecho.io.tables.sgt import read_sgt
from unecho.methods import first_breaks
from unecho.methods.first_arrivals import habit
from unecho.methods.first_arrivals.survey import PickedSurvey, Picker, picked_survey, unpicked
from unecho.studies.enescu import chain, field_picks

TITLES = {
    "refrapy_01": "Refrapy 1",
    "refrapy_02": "Refrapy 2",
    "soda_lakes": "Soda Lakes",
    "geostack": "Geostack",
    "daloro": "Daloro",
    "collio": "Collio",
}
NAMES = ("Network", "Path", "AIC", "STA/LTA", "Enescu")

_VELOCITIES = (150.0, 3000.0)  # The gate of Enescu's chain (m/s).
_RUNS = 3  # Its trainings, of which the best is kept.


class Survey(NamedTuple):
    """Gathers with their published picks; a row for each of their traces; and each row's shot."""

    gathers: list[PickedShot]
    rows: SurveyPicks
    shots: Integers

    @property
    def published(self) -> Floats:
        """The time in each row (s), or NaN."""
        return np.concatenate([gather.published for gather in self.gathers])

    @property
    def is_published(self) -> Mask:
        """Which rows have a time."""
        return np.isfinite(self.published)


def _soda_lakes_rows(gathers: list[PickedShot], paths: list[Path]) -> Survey:
    """Its headers hold no positions, but its list of picks does. A shot is two gathers."""
    rows = unpicked([gather.traces for gather in gathers])
    places = read_sgt(paths[0]).places
    channels = SODA_LAKES_LINES * len(gathers[0].traces)
    shots, receivers = np.divmod(np.arange(rows.shots.size), channels)
    sources = np.array([picked_surveys.soda_lakes_place(path) for path in paths[1:]])[shots]
    rows = replace(rows, sources=places[sources], receivers=places[receivers])
    return Survey(gathers, rows, shots + 1)


def load(name: str, find: Callable[[str], Path | None], most: int, seed: int) -> Survey:
    """At `most` so many gathers of a survey whose files one can `find`; or else a stand-in."""
    found = [find(file) for file in picked_surveys.file_names(name)]
    paths = [path for path in found if path]
    if len(paths) < len(found):
        gathers = chain.stand_in_survey(seed)[:most]
    else:
        gathers = picked_surveys.READERS[name](paths)[:most]
        if name == "soda_lakes":
            return _soda_lakes_rows(gathers, paths)
    rows = unpicked([gather.traces for gather in gathers])
    return Survey(gathers, rows, rows.shots)


def by_network(survey: Survey, model: Path | None) -> PickedSurvey:
    """The picks of ``unecho pick``."""
    return picked_survey(survey.rows, lambda k: survey.gathers[k].traces, Picker(model=model))


def by_rivals(
    survey: Survey, period: float, latest: float, epochs: int, seed: int
) -> dict[str, Floats]:
    """Each rival's time in each row (s). The `period` and the `latest` time are in seconds."""
    gathers = [gather.traces for gather in survey.gathers]
    early = [field_picks.until(gather, latest + 5 * period) for gather in gathers]
    velocities = _VELOCITIES
    if not survey.rows.offsets.any():
        # At a metre, these velocities open the gate from the shot to the latest time.
        early = [replace(gather, offsets=np.ones(len(gather))) for gather in early]
        velocities = (1 / latest, np.inf)
    trained = chain.run_chain(
        early,
        period,
        velocities,
        runs=_RUNS,
        epochs=epochs,
        seed=seed,
        latest=latest,
        clustered=True,
    )
    return {
        "Path": np.concatenate([first_breaks(gather, "path").times for gather in gathers]),
        "AIC": np.concatenate([field_picks.aic_picks(gather, latest) for gather in gathers]),
        "STA/LTA": np.concatenate([field_picks.sta_lta_picks(g, period, latest) for g in gathers]),
        "Enescu": trained.picks(),
    }


def errors(picks: Mapping[str, Floats], survey: Survey) -> dict[str, Floats]:
    """Each picker's errors (s, positive if late), where a pick was published."""
    return {name: (times - survey.published)[survey.is_published] for name, times in picks.items()}


def biases_after_two_shots(survey: Survey, times: Floats) -> Floats:
    """For each pair of shots, the size of the others' median error once its lag is added (s)."""
    published = survey.published
    biases = []
    for pair in itertools.combinations(np.unique(survey.shots[survey.is_published]), 2):
        given = np.isin(survey.shots, pair)
        lag = habit.lag(published[given], times[given])
        biases.append(abs(np.nanmedian((times + lag - published)[~given])))
    return np.array(biases)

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
from unecho.methods.first_arrivals.learned import last_look, network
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


def by_rivals(survey: Survey, runs: int, epochs: int, seed: int) -> dict[str, Floats]:
    """Each rival's time in each row (s). Enescu's chain keeps the best of so many `runs`.

    Those that see one trace at a time are told what a person would see in the survey: the period
    of its first arrivals, how late they come, and between which velocities.
    """
    gathers = [gather.traces for gather in survey.gathers]
    period = last_look(network(None), gathers[len(gathers) // 2]).period
    published = survey.published[survey.is_published]
    latest = float(published.max()) + period
    early = [field_picks.until(gather, latest + 5 * period) for gather in gathers]
    if survey.rows.offsets.any():
        speeds = np.abs(survey.rows.offsets[survey.is_published]) / published
        velocities = tuple(np.quantile(speeds[speeds > 0], [0.01, 0.99]))
    else:
        # At a metre, these velocities open the gate from the shot to the latest time.
        early = [replace(gather, offsets=np.ones(len(gather))) for gather in early]
        velocities = (1 / latest, np.inf)
    trained = chain.run_chain(
        early,
        period,
        velocities,
        runs=runs,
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

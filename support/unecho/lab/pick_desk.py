"""Widgets with which a person reviews first breaks, corrects them and saves them."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from unecho.core.arrays import Floats, Integers
from unecho.core.errors import InputError
from unecho.core.traces import Traces
from unecho.io.tables.picks import DOUBTFUL, SurveyPicks
from unecho.lab.saved_files import SavedFiles
from unecho.lab.widgets import LogSlider, Slider, Text, explore_with_buttons
from unecho.plotting.picks import picked_shots


class PickDesk:
    """The `picks` of some `shots`, as they stand. Shots and traces count from one."""

    def __init__(self, shots: Sequence[Traces], picks: SurveyPicks) -> None:
        self._shots = shots
        self._rows = picks.by_shot()
        if [len(shot) for shot in shots] != [rows.size for rows in self._rows]:
            raise InputError("The picks must be those of these shots, trace for trace.")
        self.picks = picks
        self._corrected: set[int] = set()
        self._files = SavedFiles()

    def _chosen(self, shot: int, first: int, traces: int) -> Integers:
        rows = self._rows[shot - 1][first - 1 :][:traces]
        if not rows.size:
            raise InputError(f"Shot {shot} has only {self._rows[shot - 1].size} traces.")
        return rows

    def _set(self, shot: int, rows: Integers, times: Floats) -> None:
        """A person's own pick has full quality, and the uncertainty of a good one of ours."""
        known = np.isfinite(times)
        good = np.nanquantile(np.append(self.picks.uncertainty, self._shots[shot - 1].dt), 0.25)
        self.picks = self.picks.changed(rows, times, known * 1.0, np.where(known, good, np.nan))
        self._corrected.add(shot)

    def move(self, shot: int, first: int, traces: int, shift: float, **_: object) -> str:
        """Move the chosen picks by a `shift` (ms)."""
        rows = self._chosen(shot, first, traces)
        self._set(shot, rows, np.maximum(self.picks.times[rows] + 1e-3 * shift, 0))
        return f"Moved by {shift:g} ms."

    def interpolate(self, shot: int, first: int, traces: int, **_: object) -> str:
        """Put the chosen picks on a straight line between those on either side."""
        own, rows = self._rows[shot - 1], self._chosen(shot, first, traces)
        others = own[~np.isin(own, rows) & np.isfinite(self.picks.times[own])]
        if not others.size:
            raise InputError("No other trace of this shot has a pick.")
        self._set(shot, rows, np.interp(rows, others, self.picks.times[others]))
        return "Put in line with their neighbours."

    def delete(self, shot: int, first: int, traces: int, **_: object) -> str:
        """Leave the chosen traces without picks."""
        rows = self._chosen(shot, first, traces)
        self._set(shot, rows, np.full(rows.size, np.nan))
        return "Deleted."

    def save(self, file: str, **_: object) -> str:
        """Write all the picks."""
        return f"Saved {self._files.save(file, self.picks.save)}."

    def save_corrected(self, file: str, **_: object) -> str:
        """Write only the shots that were corrected."""
        if not self._corrected:
            raise InputError("No shot has been corrected yet.")
        rows = np.concatenate([self._rows[shot - 1] for shot in sorted(self._corrected)])

        def write(path: Path) -> None:
            self.picks.save(path, rows)

        return f"Saved {self._files.save(file, write)}. Give it to 'unecho pick' as --like."

    def draw(self, shot: int, first: int, traces: int, gain: float, **_: object) -> Figure:
        """A shot with its picks, and the chosen traces shaded."""
        rows = self._rows[shot - 1]
        times = self.picks.times[rows]
        doubtful = np.where(self.picks.quality[rows] < DOUBTFUL, times, np.nan)
        shown = (self._shots[shot - 1], {"First break": times, "Doubtful": doubtful})
        figure = picked_shots({f"Shot {shot}": shown}, gain=gain, height=4.6)
        figure.axes[0].axvspan(first - 0.5, first + traces - 0.5, color="gold", alpha=0.25, lw=0)
        return figure


def review_picks(shots: Sequence[Traces], picks: SurveyPicks) -> PickDesk:
    """Show widgets that move, straighten and delete first breaks, and save them.

    Parameters
    ----------
    shots
        Those that were picked.
    picks
        From :func:`unecho.methods.pick_survey`.

    Returns
    -------
    PickDesk
        Its ``picks`` are always the corrected ones.
    """
    desk = PickDesk(shots, picks)
    most = max(len(shot) for shot in shots)
    reach = float(f"{250 * np.nanmax(np.append(picks.times, 4 * shots[0].dt)):.1g}")
    explore_with_buttons(
        desk.draw,
        {
            "Move": desk.move,
            "Interpolate": desk.interpolate,
            "Delete": desk.delete,
            "Save all": desk.save,
            "Save corrected": desk.save_corrected,
        },
        shot=Slider("Shot", 1, 1, len(shots), 1),
        first=Slider("First trace", 1, 1, most, 1),
        traces=Slider("Number of traces", 1, 1, most, 1),
        shift=Slider("Move by (ms)", 0.0, -reach, reach, reach / 100),
        gain=LogSlider("Display gain", 4.0, 1, 100),
        file=Text("Table (.csv or .sgt)", "picks.csv"),
    )
    return desk

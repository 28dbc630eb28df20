"""Widgets with which a person corrects picked velocities, and saves them."""

import numpy as np
from matplotlib.figure import Figure

from unecho.core.traces import Traces
from unecho.lab.saved_files import SavedFiles
from unecho.lab.widgets import Slider, Text, explore_with_buttons
from unecho.methods.velocity.along_line import LineVelocities
from unecho.methods.velocity.picking import VelocityPicks
from unecho.plotting.velocities import picks_on_semblance

_SAME_PICK = 0.04  # A new pick replaces those within this time (s).


class VelocityDesk:
    """The `velocities` of some `traces`, as they stand. Places count from one."""

    def __init__(self, traces: Traces, velocities: LineVelocities) -> None:
        self._traces = traces
        self.velocities = velocities
        self._files = SavedFiles()

    def _keep(self, place: int, rows: np.ndarray) -> None:
        rows = rows[np.argsort(rows[:, 0])]
        self.velocities = self.velocities.with_picks(place - 1, VelocityPicks(*rows.T))

    def _rows(self, place: int) -> np.ndarray:
        picks = self.velocities.picks[place - 1]
        return np.column_stack([picks.times, picks.velocities, picks.confidence])

    def set_pick(self, place: int, time: float, velocity: float, **_: object) -> str:
        """Put a pick under the cross, with full confidence."""
        rows = self._rows(place)
        others = rows[np.abs(rows[:, 0] - time) > _SAME_PICK]
        self._keep(place, np.vstack([others, [time, velocity, 1.0]]))
        return f"The velocity at {time:.2f} s is now {velocity:.0f} m/s."

    def delete_pick(self, place: int, time: float, **_: object) -> str:
        """Drop the pick that is nearest in time."""
        rows = self._rows(place)
        if len(rows) == 1:
            return "That is the last pick here, and it stays. Set another first."
        nearest = np.abs(rows[:, 0] - time).argmin()
        self._keep(place, np.delete(rows, nearest, axis=0))
        return f"The pick at {rows[nearest, 0]:.2f} s is gone."

    def save(self, file: str, **_: object) -> str:
        """Write the table. Only a file that this desk wrote is written over."""
        path = self._files.save(file, self.velocities.save)
        return f"Saved {path}. Give it to 'unecho demultiple' and 'unecho stack' as --velocity."

    def draw(self, place: int, time: float, velocity: float, **_: object) -> Figure:
        """The picks of a place, with a cross where the next would go."""
        gather = self._traces.select(self.velocities.traces[place - 1])
        figure = picks_on_semblance(gather, self.velocities, place - 1)
        figure.axes[0].plot(velocity, time, "+", color="white", markersize=12)
        return figure


def correct_velocities(traces: Traces, velocities: LineVelocities) -> VelocityDesk:
    """Widgets that move, add and delete picks, and save the table."""
    desk = VelocityDesk(traces, velocities)
    middle = len(velocities.picks) // 2
    picks = velocities.picks[middle]
    time = float(np.median(picks.times))
    fastest = max(float(each.velocities.max()) for each in velocities.picks)
    explore_with_buttons(
        desk.draw,
        {"Set a pick": desk.set_pick, "Delete the nearest": desk.delete_pick, "Save": desk.save},
        place=Slider("Picked gather", middle + 1, 1, len(velocities.picks), 1),
        time=Slider("Time (s)", time, max(traces.t0, 0), float(traces.times[-1]), 0.01),
        velocity=Slider(
            "Velocity (m/s)", round(picks.at(time).item()), 1350, int(1.2 * fastest), 5
        ),
        file=Text("Table", "velocities.csv"),
    )
    return desk

"""The interpreter's widgets: naming a map's clusters, and steering layer stripping."""

import shlex
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from unecho import plotting
from unecho.core.errors import InputError
from unecho.core.files import check_outputs
from unecho.lab.widgets import Choice, Slider, Text, explore_with_buttons, is_interactive
from unecho.methods import EventMap, Labels, LayerStripping, PickedEvents
from unecho.methods.events.layer_stripping import follow_horizon
from unecho.methods.events.picked import ATTRIBUTE_SETS

_CLASSES = ("primary", "multiple")


class _Desk:
    """An interpreter's labels so far, and the files that they were saved to."""

    def __init__(self, events: PickedEvents, labels: Labels) -> None:
        self.events, self.labels = events, labels
        self._saved: set[Path] = set()

    def _save(self, file: str, **parameters: object) -> str:
        path = Path(file).absolute()
        check_outputs([path], [])
        if path.exists() and path not in self._saved:
            raise InputError(f"{file} exists, and was not saved from here. Choose another name.")
        if not self.labels.events.size:
            raise InputError("There are no labels to save yet.")
        self.labels.save(path, self.events)
        self._saved.add(path)
        options = " ".join(
            f"-p {name} {shlex.quote(str(v))}"
            for name, v in ({"labels": path} | parameters).items()
        )
        return f"Saved. To repeat this result, run the notebook with: {options}"


class MapDesk(_Desk):
    """Retrain a map and name its clusters. Labels belong to events, and so outlive a retraining."""

    def __init__(self, first: EventMap, clusters: int, seed: int, steps: int) -> None:
        super().__init__(first.events, Labels())
        self.map, self._clusters, self._seed, self._steps = first, clusters, seed, steps
        self._shape = first.som.shape

    def retrain(self, attributes: str, with_time: bool, **_: object) -> str:
        """Train a new map on the chosen attributes."""
        self.map = EventMap(
            self.events,
            attributes,
            time=with_time,
            shape=self._shape,
            steps=self._steps,
            seed=self._seed,
            training=self.map.training,
        )
        return f"Trained on {len(self.map.names)} components."

    def name_cluster(self, cluster: int, kind: str, **_: object) -> str:
        """Label every event of a cluster."""
        members = self.map.clusters(self._clusters) == cluster - 1
        if not members.any():
            raise InputError(f"Cluster {cluster} holds no event.")
        self.labels = self.labels.adding(members, kind == "primary")
        return f"The {members.sum()} events of cluster {cluster} are labelled {kind}."

    def save(self, file: str, **_: object) -> str:
        """Save the labels, and say how a batch run repeats the result."""
        return self._save(file, attributes=self.map.attributes, with_time="time" in self.map.names)

    def draw(self, cluster: int | None = None, **_: object) -> Figure:
        """The map and the section, with a `cluster` picked out in both.

        Until both classes are named, only labelled events have one.
        """
        known, primary = self.labels.known(len(self.events))
        complete = np.unique(primary[known]).size == len(_CLASSES)
        figure = plotting.cluster_analysis(
            self.map,
            self._clusters,
            self.map.classify(self.labels) if complete else None,
            highlight=None if cluster is None else cluster - 1,
        )
        if not complete:
            plotting.event_section(
                figure.axes[3], self.events, plotting.verdict_colours(primary), known
            )
        return figure


class StrippingDesk(_Desk):
    """Step layer stripping through its time windows, and overrule it in between."""

    def __init__(
        self, start: Callable[[], LayerStripping], labels: Labels, windows: Sequence[float]
    ) -> None:
        self.stripping, self._windows = start(), windows
        super().__init__(self.stripping.events, labels)
        self.step()

    def step(self, **_: object) -> str:
        """Train the next round."""
        done = len(self.stripping.rounds)
        until = self._windows[min(done, len(self._windows) - 1)]
        taught = self.stripping.step(self.labels, until).taught
        return f"Round {done + 1} learnt {taught.sum()} events, taking its own down to {until:g} s."

    def _nearest(self, position: float, time: float) -> int:
        apart = np.abs(self.events.positions - 1000 * position)
        return int(
            np.where(apart == apart.min(), np.abs(self.events.times - time), np.inf).argmin()
        )

    def overrule(
        self, position: float, time: float, kind: str, extent: str = "event", **_: object
    ) -> str:
        """Label the marked event, or its whole ``"horizon"``, from the next round on."""
        event = self._nearest(position, time)
        picks = follow_horizon(self.events, event) if extent == "horizon" else event
        self.labels = self.labels.adding(picks, kind == "primary", len(self.stripping.rounds) + 1)
        at = self.events.times[event]
        return f"The {extent} at {at:.3f} s is a {kind} from the next round on."

    def save(self, file: str, **_: object) -> str:
        """Save the labels, and say how a batch run repeats the result."""
        return self._save(file, rounds=len(self.stripping.rounds))

    def draw(self, position: float, time: float, **_: object) -> Figure:
        """The last round's training set and its answers, with the chosen event ringed."""
        last, (known, primary) = self.stripping.rounds[-1], self.labels.known(len(self.events))
        titles = [f"Taught in round {len(self.stripping.rounds)}", "Its answers, and your labels"]
        figure, axes = plotting.panels(titles, height=3.8, sharey=True)
        plotting.event_section(
            axes[0], self.events, plotting.verdict_colours(last.desired), last.taught
        )
        plotting.event_section(
            axes[1],
            self.events,
            plotting.verdict_colours(np.where(known, primary, last.outputs > 0.5)),
        )
        event = self._nearest(position, time)
        axes[1].plot(
            self.events.positions[event] / 1000,
            self.events.times[event],
            "ko",
            fillstyle="none",
            markersize=9,
        )
        plotting.verdict_legend(figure)
        return figure


def interpret_map(first: EventMap, *, clusters: int, seed: int, steps: int) -> None:
    """Widgets that retrain a map, name its clusters and save the labels.

    Parameters
    ----------
    first
        The map to start from. A retrained one has its events, its shape and its kind of training.
    clusters
        The most clusters into which a map is divided.
    seed
        Of the random numbers of each retraining.
    steps
        Training steps of each retraining.
    """
    desk = MapDesk(first, clusters, seed, steps)
    others = [name for name in ATTRIBUTE_SETS if name != first.attributes]
    explore_with_buttons(
        desk.draw,
        {"Retrain": desk.retrain, "Name the cluster": desk.name_cluster, "Save labels": desk.save},
        attributes=Choice("Attributes", [first.attributes, *others]),
        with_time=Choice(
            "Time as an input", sorted((True, False), key=lambda on: on != ("time" in first.names))
        ),
        cluster=Slider("Cluster", 1, 1, clusters, 1),
        kind=Choice("Class", _CLASSES),
        file=Text("Labels file", "map-labels.csv"),
    )


def interpret_layers(
    start: Callable[[], LayerStripping], labels: Labels, windows: Sequence[float]
) -> None:
    """Widgets that step a new layer stripping, overrule it and save the labels.

    Parameters
    ----------
    start
        Makes a new layer stripping, with no round trained yet. A batch run never calls it.
    labels
        The interpreter's first labels.
    windows
        The time down to which each round takes its own answers (s). Further rounds use the last.
    """
    if not is_interactive():
        return
    desk = StrippingDesk(start, labels, windows)
    places = np.unique(desk.events.positions) / 1000
    explore_with_buttons(
        desk.draw,
        {"Overrule the event": desk.overrule, "Next round": desk.step, "Save labels": desk.save},
        position=Slider(
            "Position (km)",
            float(np.median(places)),
            places[0],
            places[-1],
            float(np.min(np.diff(places), initial=1)),
        ),
        time=Slider("Time (s)", 1.5, 0, float(desk.events.times.max()), 0.02),
        kind=Choice("Class", _CLASSES),
        extent=Choice("Applies to", ("event", "horizon")),
        file=Text("Labels file", "stripping-labels.csv"),
    )

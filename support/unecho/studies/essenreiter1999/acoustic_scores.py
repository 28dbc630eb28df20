"""Sections 5.4 and 5.5: how well the surface multiples of a line's near traces are predicted."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import scipy.ndimage
import scipy.signal

from unecho.core.arrays import Floats, Integers, Mask, Samples
from unecho.core.scores import correlation, energy_ratio, flat_semblance, share_of
from unecho.methods import AttributeNetwork
from unecho.methods.supervised.attribute_network import WAVELET_SAMPLES
from unecho.modeling import CurvedEarth
from unecho.studies.essenreiter1999.acoustic_lines import (
    CMP_SPACING,
    CmpLine,
    near_traces,
    without_sea_bed,
)

Zone = tuple[float, float]
"""From one time to another (s)."""
Columns = dict[str, list[Any]]

WHOLE = (0.0, 3.0)
SHALLOW = (0.0, 0.5)  # The target zones of section 5.4.1.
DEEP = (1.5, 3.0)
STRONG_SHARE = 0.2  # Of a zone's samples: those where the true multiples are strongest.


@dataclass(frozen=True, eq=False)
class Task:
    """A line's near traces, ``(gathers, samples)``, and which of them a network may learn from.

    Parameters
    ----------
    attributes
        ``(gathers, samples, attributes)``.
    recorded, desired, muted
        The input, its surface multiples, and the input without the sea bed's primary.
    positions, times
        Of the gathers (m) and of the samples (s).
    training
        The numbers of the training gathers. All the others are for the test.
    """

    attributes: Samples
    recorded: Samples
    desired: Samples
    muted: Samples
    positions: Floats
    times: Floats
    training: Integers

    @classmethod
    def of(cls, line: CmpLine, model: CurvedEarth, attributes: Samples, training: Integers) -> Self:
        """The task on a `line` that was shot over a `model`."""
        return cls(
            attributes,
            recorded=near_traces(line.full),
            desired=near_traces(line.multiples),
            muted=without_sea_bed(line.full, model),
            positions=line.full.positions,
            times=line.full.times,
            training=training,
        )

    def trained_on(self, training: Integers) -> Self:
        """The same line with other training gathers."""
        return replace(self, training=training)

    @property
    def test(self) -> Integers:
        """The numbers of the gathers that are not trained on."""
        return np.setdiff1d(np.arange(self.positions.size), self.training)

    def inside(self, zone: Zone) -> Mask:
        """Which samples lie in a `zone`."""
        return (self.times >= zone[0]) & (self.times <= zone[1])

    def tested(self, section: Floats, zone: Zone = WHOLE) -> Floats:
        """The test gathers' part of a `section`, in a `zone`."""
        return section[self.test][:, self.inside(zone)]

    def score(self, prediction: Floats, zone: Zone = WHOLE) -> float:
        """The correlation of a `prediction` with the true multiples of the test gathers."""
        return correlation(self.tested(prediction, zone), self.tested(self.desired, zone))

    def excess(self, prediction: Floats, zone: Zone) -> float:
        """The energy of a `prediction` over that of the true multiples of the test gathers (dB)."""
        return energy_ratio(self.tested(prediction, zone), self.tested(self.desired, zone))

    def leakage(self, prediction: Floats, zone: Zone = WHOLE) -> float:
        """``a / b`` in the fit ``prediction ≈ a primaries + b multiples``, below the sea bed.

        It is 0 for a perfect prediction and 1 for a copy of the input. Internal multiples count
        as primaries.
        """
        below = self.muted != 0
        primaries = self.tested((self.recorded - self.desired) * below, zone)
        multiples = self.tested(self.desired * below, zone)
        predicted = self.tested(prediction * below, zone)
        return share_of(primaries, predicted, multiples) / share_of(multiples, predicted, primaries)

    def gains(self, prediction: Floats, zone: Zone) -> tuple[float, float]:
        """The share of their amplitude that the strong multiples keep, and that the others keep.

        Each is ``b`` in the fit ``prediction ≈ a primaries + b multiples`` on those samples.
        """
        envelope = self.tested(np.abs(scipy.signal.hilbert(self.desired)), zone)
        strong = envelope > np.quantile(envelope, 1 - STRONG_SHARE)
        multiples = self.tested(self.desired, zone)
        predicted = self.tested(prediction, zone)
        primaries = self.tested(self.recorded - self.desired, zone)
        of_strong = share_of(multiples[strong], predicted[strong], primaries[strong])
        of_others = share_of(multiples[~strong], predicted[~strong], primaries[~strong])
        return of_strong, of_others

    def flatness(self, section: Floats, zone: Zone) -> float:
        """The share of a `section`'s energy that is the same on all the test gathers."""
        return flat_semblance(self.tested(section, zone))

    def interpolated(self) -> Floats:
        """The training gathers' multiples, interpolated along the line."""
        known = self.positions[self.training]
        rows = [np.interp(self.positions, known, row) for row in self.desired[self.training].T]
        return np.array(rows).T


def scores(tasks: Sequence[Task], predictions: Sequence[Floats], zone: Zone = WHOLE) -> list[float]:
    """The score of each prediction on its own task."""
    return [task.score(one, zone) for task, one in zip(tasks, predictions, strict=True)]


def input_scores(tasks: Sequence[Task], zone: Zone = WHOLE, *, muted: bool) -> list[float]:
    """The score of each task's input, as recorded or with the sea bed's primary `muted`."""
    return [task.score(task.muted if muted else task.recorded, zone) for task in tasks]


def horizontal_share(section: Floats, length: float) -> float:
    """The share of the long line's energy that survives a running mean of this `length` (m)."""
    traces = round(length / CMP_SPACING)
    level = scipy.ndimage.uniform_filter1d(section.astype(float), traces, axis=0)
    return float(np.sum(level**2) / np.sum(section.astype(float) ** 2))


def with_time(task: Task) -> Task:
    """The task with the time of each sample as one more attribute."""
    times = np.broadcast_to(task.times[:, None], (*task.desired.shape, 1))
    return replace(task, attributes=np.concatenate([task.attributes, times], axis=-1))


def waveform_only(task: Task) -> Task:
    """The task without the two attributes of the velocity spectrum."""
    return replace(task, attributes=task.attributes[..., : WAVELET_SAMPLES + 1])


def without_waveform(task: Task) -> Task:
    """The task without the five samples of the near trace."""
    return replace(task, attributes=task.attributes[..., WAVELET_SAMPLES:])


def stopped_on_validation(task: Task, hidden: int, epochs: int, seed: int) -> Samples:
    """The prediction of a network that sets every fifth training gather aside, to stop on."""
    aside = task.training[::5]
    learned = np.setdiff1d(task.training, aside)
    network = AttributeNetwork(
        task.attributes[learned],
        task.desired[learned],
        hidden=hidden,
        epochs=epochs,
        seed=seed,
        validation=(task.attributes[aside], task.desired[aside]),
    )
    return network.predict(task.attributes)


def mean_table(
    heading: str,
    tasks: Sequence[Task],
    estimates: Mapping[str, Sequence[Floats]],
    measures: Mapping[str, Callable[[Task, Floats], float]],
) -> Columns:
    """A row for each kind of estimate and a column for each measure, averaged over the `tasks`."""
    columns: Columns = {heading: list(estimates)}
    for name, measure in measures.items():
        columns[name] = [
            float(np.mean([measure(task, one) for task, one in zip(tasks, each, strict=True)]))
            for each in estimates.values()
        ]
    return columns


def baselines(tasks: Sequence[Task]) -> dict[str, list[Floats]]:
    """The three estimates of each task's multiples that need no network."""
    return {
        "The input": [task.recorded for task in tasks],
        "The input, sea bed muted": [task.muted for task in tasks],
        "Training multiples, interpolated": [task.interpolated() for task in tasks],
    }


def short_line_table(
    splits: Mapping[str, Sequence[Task]],
    predictions: Mapping[str, Mapping[Zone, Sequence[Floats]]],
) -> Columns:
    """Mean correlations in each zone, for each way to split the gathers."""
    rows = []
    for split, tasks in splits.items():
        for zone, targeted in predictions[split].items():
            means = {
                "Input": input_scores(tasks, zone, muted=False),
                "Sea bed muted": input_scores(tasks, zone, muted=True),
                "Interpolation": scores(tasks, [task.interpolated() for task in tasks], zone),
                "Network of whole traces": scores(tasks, predictions[split][WHOLE], zone),
                "Network of the zone": scores(tasks, targeted, zone),
            }
            names = {"Split": split, "Zone (s)": f"{zone[0]:g} to {zone[1]:g}"}
            rows.append(names | {name: float(np.mean(each)) for name, each in means.items()})
    return _columns(rows)


def earth_table(tasks: Sequence[Task], predictions: Mapping[Zone, Sequence[Floats]]) -> Columns:
    """For each zone and earth: how much a mute leaves to remove, and what the network gains."""
    rows = []
    for zone, targeted in predictions.items():
        for number, (task, prediction) in enumerate(zip(tasks, targeted, strict=True), 1):
            muted, network = task.score(task.muted, zone), task.score(prediction, zone)
            rows.append(
                {
                    "Zone (s)": f"{zone[0]:g} to {zone[1]:g}",
                    "Earth": number,
                    "Primaries over multiples (dB)": task.excess(task.muted - task.desired, zone),
                    "Sea bed muted": muted,
                    "Network": network,
                    "Difference": network - muted,
                }
            )
    return _columns(rows)


def strength_table(tasks: Sequence[Task], predictions: Sequence[Floats], zone: Zone) -> Columns:
    """For each earth: the gains of strong and weak multiples, and how strong the primaries are."""
    rows = []
    for number, (task, prediction) in enumerate(zip(tasks, predictions, strict=True), 1):
        strong, weak = task.gains(prediction, zone)
        primary = np.abs(task.tested(task.recorded - task.desired, zone)).max()
        multiple = np.abs(task.tested(task.desired, zone)).max()
        rows.append(
            {
                "Earth": number,
                "Strongest primary over strongest multiple": float(primary / multiple),
                "Gain of strong multiples": strong,
                "Gain of the others": weak,
            }
        )
    return _columns(rows)


def dip_table(
    gentle: Mapping[str, Sequence[Task]],
    gentle_scores: Mapping[str, Sequence[float]],
    steep: Mapping[str, Sequence[Task]],
    steep_scores: Mapping[str, Sequence[float]],
) -> Columns:
    """Mean correlations in the deep zone, for each split, on `gentle` and `steep` earths."""
    rows = [
        {
            "Split": split,
            "Earths": name,
            "Input": float(np.mean(input_scores(tasks[split], DEEP, muted=False))),
            "Network": float(np.mean(network[split])),
            "Interpolation": float(
                np.mean([t.score(t.interpolated(), DEEP) for t in tasks[split]])
            ),
        }
        for split in gentle
        for name, tasks, network in (
            ("as they are", gentle, gentle_scores),
            ("tilted", steep, steep_scores),
        )
    ]
    return _columns(rows)


def flatness_table(tasks: Sequence[Task], predictions: Sequence[Floats], zone: Zone) -> Columns:
    """For each earth: the flatness of the true multiples, of the input and of the prediction."""
    rows = [
        {
            "Earth": number,
            "True multiples": task.flatness(task.desired, zone),
            "Input": task.flatness(task.recorded, zone),
            "Network": task.flatness(prediction, zone),
        }
        for number, (task, prediction) in enumerate(zip(tasks, predictions, strict=True), 1)
    ]
    return _columns(rows)


def _columns(rows: Sequence[Mapping[str, Any]]) -> Columns:
    return {name: [row[name] for row in rows] for name in rows[0]}


def window_table(
    tasks: Sequence[Task], predictions: Sequence[Floats], windows: Sequence[Zone]
) -> Columns:
    """For each task, the window in which its prediction has most excess energy."""
    rows = []
    for number, (task, prediction) in enumerate(zip(tasks, predictions, strict=True), 1):
        excess = np.array([task.excess(prediction, window) for window in windows])
        highest = windows[int(excess.argmax())]
        rows.append(
            {
                "Earth": number,
                "Over all windows (dB)": task.excess(prediction, (windows[0][0], windows[-1][1])),
                "Windows over 0 dB": int(np.sum(excess > 0)),
                "Highest window starts (s)": round(highest[0], 3),
                "Its excess (dB)": float(excess.max()),
                "The input's excess there (dB)": task.excess(task.recorded, highest),
            }
        )
    return _columns(rows)

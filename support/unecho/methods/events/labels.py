"""What an interpreter says of some events, and its CSV file."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Integers, Mask
from unecho.core.errors import InputError, warn
from unecho.core.files import PathLike, write_text
from unecho.io.tables.labels import LabelRows, format_labels, read_label_rows
from unecho.io.tables.parsing import Table
from unecho.methods.events.picked import PickedEvents

_TIME_TOLERANCE = 0.03  # How far from its event a label may lie (s).
_VELOCITY_TOLERANCE = 0.1  # The same, as a share of its velocity.
_MOST_NAMED = 20  # Rows that a warning names one by one.
_SUSPECT_SHARE = 0.25  # If more of a file's rows match no event, it may be of another line.
_OTHER_DATA = "Use the data and the parameters with which the labels were made."


@dataclass(frozen=True, eq=False)
class Labels:
    """Events by index, whether each is a primary, and the round from which that is known.

    Rounds count from 1, and matter only to layer stripping. A later round overrules an earlier
    one, and within a round a later label does.

    Parameters
    ----------
    events
        The index of each labelled event among its :class:`PickedEvents`.
    primary
        True for each primary, and False for each multiple.
    rounds
        The round from which each label is known.
    unmatched
        The rows of a file that matched no event, if any. They teach nothing, but are saved again.
    """

    events: Integers = field(default_factory=lambda: np.zeros(0, int))
    primary: Mask = field(default_factory=lambda: np.zeros(0, bool))
    rounds: Integers = field(default_factory=lambda: np.zeros(0, int))
    unmatched: LabelRows | None = None

    def adding(self, events: ArrayLike, primary: ArrayLike, round: ArrayLike = 1) -> Self:
        """These labels and some more. `events` are indices, or a mask of all events.

        `primary` and `round` are each one value for all those events, or one for each.
        """
        given = np.asarray(events)
        indices = np.flatnonzero(given) if given.dtype == bool else given.ravel().astype(int)
        indices, classes, rounds = np.broadcast_arrays(
            indices, np.asarray(primary, bool), np.asarray(round, int)
        )
        return replace(
            self,
            events=np.append(self.events, indices),
            primary=np.append(self.primary, classes),
            rounds=np.append(self.rounds, rounds),
        )

    def known(self, total: int, round: int | None = None) -> tuple[Mask, Mask]:
        """Two masks of `total` events: those with a label, by a `round` or ever, and primaries."""
        if self.events.size and not 0 <= self.events.min() <= self.events.max() < total:
            raise InputError(f"A label matches no event: there are {total}, counted from 0.")
        known, primary = np.zeros(total, bool), np.zeros(total, bool)
        for index in np.argsort(self.rounds, kind="stable"):
            if round is None or self.rounds[index] <= round:
                known[self.events[index]], primary[self.events[index]] = True, self.primary[index]
        return known, primary

    def both_classes(self, total: int, round: int | None = None) -> tuple[Mask, Mask]:
        """As :meth:`known`, but refuse labels that lack a class."""
        known, primary = self.known(total, round)
        for name, present in (("primary", primary.any()), ("multiple", (known & ~primary).any())):
            if not present:
                message = f"The labels name no {name}. Label at least one primary and one multiple."
                if self.unmatched is not None:
                    message += f" Some rows of their file match no event. {_OTHER_DATA}"
                raise InputError(message)
        return known, primary

    def save(self, path: PathLike, events: PickedEvents) -> None:
        """Write a CSV that names each labelled event by position (m), time (s) and velocity (m/s).

        `events` are all those that the indices count. The `unmatched` rows come first, so that any
        later label of the same event overrules them.
        """
        chosen = events.select(self.events)
        rows = LabelRows(
            chosen.positions, chosen.times, chosen.velocities, self.primary, self.rounds
        )
        if self.unmatched is not None:
            rows = self.unmatched.followed_by(rows)
        write_text(path, format_labels(rows))

    @classmethod
    def read(cls, path: PathLike, events: PickedEvents) -> Self:
        """The labels in a CSV, each matched to the nearest of the `events` in the nearest gather.

        That must lie within 30 ms and, if the row gives a velocity, within 10% of it. Other rows
        are named in a warning, and kept as `unmatched`. A file with no match at all is refused.
        """
        rows, table = read_label_rows(path)
        nearest, matched = nearest_events(rows, events)
        if not matched.any():
            first = nearest[0]
            raise table.error(
                0,
                f"no event at {rows.positions[0]:g} m and {rows.times[0]:g} s. The nearest is at "
                f"{events.positions[first]:g} m, {events.times[first]:.3f} s and "
                f"{events.velocities[first]:.0f} m/s. No row of the file matches an event. "
                + _OTHER_DATA,
            )
        if matched.all():
            return cls(nearest, rows.primary, rows.rounds)
        warn(_describe_unmatched(rows, table, matched))
        used = rows.select(matched)
        return cls(nearest[matched], used.primary, used.rounds, rows.select(~matched))


def nearest_events(rows: LabelRows, events: PickedEvents) -> tuple[Integers, Mask]:
    """Each row's nearest event in the nearest gather, and whether that is near enough to match."""
    places = np.unique(events.positions)
    reach = np.median(np.diff(places)) if places.size > 1 else np.inf
    nearest = np.zeros(rows.times.size, int)
    matched = np.zeros(rows.times.size, bool)
    for row, (position, time, velocity) in enumerate(zip(*rows[:3], strict=True)):
        place = places[np.abs(places - position).argmin()]
        own = np.flatnonzero(events.positions == place)
        late = np.abs(events.times[own] - time) / _TIME_TOLERANCE
        fast = np.nan_to_num(np.abs(events.velocities[own] / velocity - 1)) / _VELOCITY_TOLERANCE
        misfits = np.maximum(late, fast)
        nearest[row] = own[misfits.argmin()]
        matched[row] = abs(place - position) <= reach and misfits.min() <= 1
    return nearest, matched


def _describe_unmatched(rows: LabelRows, table: Table, matched: Mask) -> str:
    """A warning that names the first of the rows that match no event."""
    missed = np.flatnonzero(~matched)
    named = [
        f"line {table.lines[row]} ({rows.positions[row]:g} m, {rows.times[row]:g} s)"
        for row in missed[:_MOST_NAMED]
    ]
    if missed.size > _MOST_NAMED:
        named.append(f"and {missed.size - _MOST_NAMED} more")
    message = (
        f"{table.path}: no event matches {missed.size} of the {matched.size} labels: "
        f"{', '.join(named)}. These are not used, but are kept if the labels are saved again."
    )
    if missed.size > _SUSPECT_SHARE * matched.size:
        message += f" With so many, the rest may match only by chance. {_OTHER_DATA}"
    return message

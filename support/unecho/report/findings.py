"""What the runs found, work by work: the opening of every kind of report."""

from typing import NamedTuple

from unecho.lab import standing
from unecho.lab.claims import INCONCLUSIVE, NOT_JUDGED, NOT_REPRODUCED, REPRODUCED
from unecho.lab.records import Record
from unecho.report.blocks import printed_claims
from unecho.report.runs import Run


class Part(NamedTuple):
    """A part of the collection."""

    heading: str
    folders: tuple[str, ...]
    key_figure: str = ""
    """As ``ID:FIGURE``. If that run is absent, the part's first figure stands in."""
    origins: tuple[str, ...] = standing.ORIGINS
    """Whose claims are listed. The others are only totalled."""


class Section(NamedTuple):
    """The findings of one part."""

    heading: str
    totals: list[str]
    key_figure: tuple[Run, Record] | None
    groups: dict[str, list[tuple[Run, Record]]]
    """Printed claims and their runs, by what became of them."""


_THEIRS = (standing.SOURCE,)
_PARTS = (
    Part(
        "Essenreiter (1999): neural networks against multiples",
        ("essenreiter1999",),
        "essenreiter1999/06b_som_attribute_sets:6.14",
        _THEIRS,
    ),
    Part(
        "Lira Fontes (2024): a U-Net in the Radon domain",
        ("fontes2024",),
        "fontes2024/04c_bridges:rival",
        _THEIRS,
    ),
    Part(
        "Keating, Sun, Pan and Innanen (2015): adaptive subtraction",
        ("keating2015",),
        "keating2015/02_nonstationary:14",
        _THEIRS,
    ),
    Part(
        "The neural detector of multiples",
        ("multiple_detector",),
        "multiple_detector/02_field_records:deconvolved",
        _THEIRS,
    ),
    Part(
        "Enescu: first breaks by prediction and a network",
        ("enescu",),
        "enescu/01_first_breaks:4",
        _THEIRS,
    ),
    Part("Our own methods", ("apply", "compare"), "compare/multiples:scores"),
    Part("Other experiments", ()),
)
_GROUPS = {
    "What held": (REPRODUCED,),
    "What did not, and why": (NOT_REPRODUCED,),
    "What could not be decided": (INCONCLUSIVE, NOT_JUDGED),
}


def _part_of(run: Run) -> Part:
    folder, slash, _ = run.latest["experiment"].partition("/")
    return next((part for part in _PARTS if slash and folder in part.folders), _PARTS[-1])


def in_reading_order(runs: list[Run]) -> list[Run]:
    """The five works, then our methods, then the rest; each in the order of its chapters."""
    return sorted(runs, key=lambda run: (_PARTS.index(_part_of(run)), run.latest["experiment"]))


def totals(runs: list[Run], theirs: str = "The sources' claims") -> list[str]:
    """A sentence on the sources' claims and one on ours, from the runs that did not fail."""
    claims = [claim for run in runs if not run.failure for claim in run.claims]
    headings = {standing.SOURCE: theirs, standing.OURS: "Our own questions"}
    tallies = {heading: standing.tally(claims, origin) for origin, heading in headings.items()}
    return [f"{heading}: {tally}." for heading, tally in tallies.items() if tally]


def _brief(claim: Record) -> Record:
    """A claim that, if inconclusive, says only on what it turns. The scoreboard has the rest."""
    if claim["verdict"] != INCONCLUSIVE:
        return claim
    if len({setting["verdict"] for setting in claim["settings"]}) > 1:
        return claim | {"note": f"It depends on {claim['across']}."}
    return claim | {"note": "The interval crosses the rule's bound."}


def _section(part: Part, runs: list[Run]) -> Section:
    finished = [run for run in runs if not run.failure]
    figures = {
        f"{run.latest['experiment']}:{figure['id']}": (run, figure)
        for run in finished
        for figure in run.figures
    }
    claims = [(run, claim) for run in finished for claim in map(_brief, printed_claims(run))]
    listed = [(run, claim) for run, claim in claims if claim["origin"] in part.origins]
    groups = {
        heading: [(run, claim) for run, claim in listed if claim["verdict"] in verdicts]
        for heading, verdicts in _GROUPS.items()
    }
    remarks = [f"{run.latest['experiment']} failed." for run in runs if run.failure]
    if single := sum(claim["count"] == 1 for _, claim in claims):
        remarks.append(f"Measured only once, with no interval: {single} of these {len(claims)}.")
    return Section(
        part.heading,
        totals(runs, standing.HEADINGS[standing.SOURCE]) + remarks,
        figures.get(part.key_figure) or next(iter(figures.values()), None),
        {heading: members for heading, members in groups.items() if members},
    )


def sections(runs: list[Run]) -> list[Section]:
    """A section for each part of the collection that has a run."""
    ordered = in_reading_order(runs)
    members = {part: [run for run in ordered if _part_of(run) is part] for part in _PARTS}
    return [_section(part, own) for part, own in members.items() if own]

"""Whose a recorded claim is, and how it and its verdict are worded and totalled."""

from collections import Counter
from collections.abc import Iterable

from unecho.lab.claims import INCONCLUSIVE, NOT_JUDGED, NOT_REPRODUCED, REPRODUCED, VERDICTS
from unecho.lab.records import Record, number

SOURCE = "source"
OURS = "ours"
ORIGINS = (SOURCE, OURS)
HEADINGS = {SOURCE: "The source's claims", OURS: "Our questions"}

_CONJECTURE = "Conjecture, not tested: "
# A question of ours is no reproduction, so it has words of its own: for one, and for several.
_OUR_WORDS = {
    REPRODUCED: ("holds", "hold"),
    NOT_REPRODUCED: ("does not hold", "do not hold"),
    INCONCLUSIVE: (INCONCLUSIVE, INCONCLUSIVE),
    NOT_JUDGED: (NOT_JUDGED, NOT_JUDGED),
}


def implied_origin(section: str, published: float | None) -> str:
    """The origin of a claim that states none: it is a source's only if it cites that source."""
    return SOURCE if section or published is not None else OURS


def as_reason(note: str, evidence: str) -> str:
    """The reason for a failure, marked as a conjecture unless an experiment is its `evidence`."""
    return f"{_CONJECTURE}{note}" if note and not evidence else note


def completed(claim: Record) -> Record:
    """A stored claim with every key, which those of the first release do not have."""
    if "origin" in claim:
        return claim
    note = claim.get("note", "")
    return claim | {
        "origin": implied_origin("", claim.get("published")),
        "section": "",
        "interval": None,
        "interval_of": "",
        "over": "",
        "count": None,
        "control": None,
        "control_is": "",
        "across": "",
        "at": None,
        "settings": [],
        "evidence": "",
        "note": as_reason(note, "") if claim["verdict"] == NOT_REPRODUCED else note,
    }


def wording(verdict: str, origin: str, how_many: int = 1) -> str:
    """A verdict as it is printed: a source's claim is reproduced, and a question of ours holds."""
    return verdict if origin == SOURCE else _OUR_WORDS[verdict][how_many != 1]


def wording_with_excuse(claim: Record) -> str:
    """A claim's verdict for a table that has no notes. One that is not judged says why."""
    words = wording(claim["verdict"], claim["origin"])
    return f"{words}. {claim['note']}" if claim["verdict"] == NOT_JUDGED else words


def excuses(claims: Iterable[Record]) -> list[str]:
    """The different reasons for which some of the claims are not judged."""
    return list(dict.fromkeys(c["note"] for c in claims if c["verdict"] == NOT_JUDGED))


def tally(claims: Iterable[Record], origin: str) -> str:
    """How many claims of one `origin` have each verdict; empty if there are none."""
    counts = Counter(claim["verdict"] for claim in claims if claim["origin"] == origin)
    return ", ".join(f"{counts[v]} {wording(v, origin, counts[v])}" for v in VERDICTS if counts[v])


def findings(claims: list[Record]) -> list[Record]:
    """The statements of some claims by origin and verdict, each group under its ``heading``."""
    groups = []
    for origin in ORIGINS:
        for verdict in VERDICTS:
            members = [c for c in claims if (c["origin"], c["verdict"]) == (origin, verdict)]
            if members:
                words = wording(verdict, origin, len(members))
                heading = f"{HEADINGS[origin]}: {len(members)} {words}"
                groups.append({"heading": heading, "items": [_finding(c) for c in members]})
    return groups


def _finding(claim: Record) -> str:
    place = f"({whose(claim)}) " if claim["section"] else ""
    return f"{place}{claim['statement']} {claim['note']}".strip()


def whose(claim: Record) -> str:
    """Where the source makes a claim, or that it is ours."""
    section = claim["section"]
    if claim["origin"] == OURS:
        return "our question"
    return f"§{section}" if section[:1].isdigit() else section or "the source"


def measured(claim: Record) -> str:
    """A claim's measurement, with its spread if it has one."""
    spread = claim["spread"]
    rounded = f" ± {number(float(f'{float(spread):.2g}'))}" if spread else ""
    return number(claim["measured"]) + rounded


def basis(claim: Record) -> str:
    """What a verdict rests on: the interval, what varies in it, and any range of set-ups."""
    parts = []
    if claim["interval"]:
        low, high = map(number, claim["interval"])
        cases = f"{claim['count']} {claim['over'] or 'values'}"
        parts.append(f"{claim['interval_of']} {low} to {high} over {cases}")
    elif claim["count"] == 1:
        parts.append("one value, no interval")
    if claim["across"]:
        parts.append(f"at {number(claim['at'])}, one of {len(claim['settings'])} settings")
    return "; ".join(parts)


def baseline_is(claim: Record) -> str:
    """What the baseline is the score of, and the control's score if there is one."""
    if claim["control"] is None:
        return str(claim["baseline_is"])
    name = f" ({claim['control_is']})" if claim["control_is"] else ""
    return f"{claim['baseline_is']}; control {number(claim['control'])}{name}"

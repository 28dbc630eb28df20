"""The works that a report draws on."""

import os
from collections import defaultdict
from typing import NamedTuple

from unecho.io.registry import datasets
from unecho.report.runs import Run


class Reference(NamedTuple):
    """A work, in three parts that follow each other."""

    authors: str
    title: str
    remark: str


_WORKS = {
    "enescu": Reference(
        "Enescu, N.",
        "Seismic Data Processing Using Nonlinear Prediction and Neural Networks.",
        "Tampere University of Technology.",
    ),
    "essenreiter1999": Reference(
        "Essenreiter, R. (1999).",
        "Identification and Attenuation of Multiple Reflections with Neural Networks.",
        "Doctoral thesis, Universität Karlsruhe.",
    ),
    "keating2015": Reference(
        "Keating, S., Sun, J., Pan, P. and Innanen, K. (2015).",
        "Nonstationary L1 adaptive subtraction with application to internal multiple attenuation.",
        "CREWES.",
    ),
    "fontes2024": Reference(
        "Lira Fontes, P. H. (2024).",
        "Machine Learning alternative to sparseness: a Radon transform application for multiple "
        "and ground roll attenuation.",
        "Master's thesis, University of Calgary.",
    ),
    "multiple_detector": Reference(
        "A study of a neural detector of multiples, built with NASA's NETS system.",
        "",
        "Our copy names no author or title.",
    ),
}
# The works whose methods our own notebooks use.
_USED = {
    "apply/marine_line": ("keating2015",),
    "apply/predict_and_subtract": ("keating2015",),
    "compare/first_breaks": ("enescu",),
    "compare/ground_roll": ("fontes2024",),
    "compare/multiples": ("essenreiter1999", "fontes2024", "keating2015"),
}


def references(runs: list[Run]) -> list[Reference]:
    """The sources of some runs, then the public data that they read."""
    names = [run.latest["experiment"] for run in runs]
    cited = {work for name in names for work in _USED.get(name, [name.partition("/")[0]])}
    read = {
        d["name"]
        for run in runs
        if run.results
        for d in run.results["data"]
        if d["kind"] == "field"
    }
    files = defaultdict(list)
    for data in datasets().values():
        if data.name in read:
            files[data.credit].append(data.name)
    return [work for folder, work in _WORKS.items() if folder in cited] + [
        Reference(f"Data from {credit}", "", f"({os.path.commonpath(names)}).")
        for credit, names in files.items()
    ]

"""Chapter 4: the U-Net workflows for multiples, trained once and shared through the cache.

The collection uses the table of workflows. The trainings here are on the earths of `marine_panels`,
for notebooks that were copied with them. New work takes its networks from `trainings`.
"""

import functools
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from unecho.core.cache import Arrays, cached, checkpoint_path
from unecho.core.compiled import thread_count
from unecho.core.errors import unknown_name
from unecho.methods.supervised.panel_network import Example, PanelNetwork
from unecho.networks.patches import Scaling
from unecho.networks.training import Schedule
from unecho.studies.fontes2024 import marine_panels
from unecho.studies.fontes2024.marine_panels import SURVEYS, Survey

TRAINING_EARTHS = (3, 5, 8)
Progress = Callable[[float], None] | None


class Workflow(NamedTuple):
    """What a network sees and is taught. An input is a kind of panel, or an intermediary."""

    inputs: tuple[str, ...]
    label: str
    share: float = 1.0
    """Of the training steps: the two networks of a bridge have half each."""


WORKFLOWS = {
    "hyperbolic": Workflow(("hyperbolic",), "hyperbolic"),
    "sparse": Workflow(("sparse",), "sparse"),
    "two channels, non-sparse label": Workflow(("hyperbolic", "sparse"), "hyperbolic"),
    "two channels, sparse label": Workflow(("hyperbolic", "sparse"), "sparse"),
    "parabolic": Workflow(("parabolic",), "parabolic"),
    "bridge 1": Workflow(("intermediary 1",), "hyperbolic", 0.5),
    "bridge 2": Workflow(("intermediary 2",), "parabolic", 0.5),
    "alternative bridge 1": Workflow(("intermediary 1", "hyperbolic"), "hyperbolic", 0.5),
    "alternative bridge 2": Workflow(("intermediary 2", "parabolic"), "parabolic", 0.5),
}
_INTERMEDIARIES = {
    "intermediary 1": Workflow(("parabolic",), "hyperbolic", 0.5),
    "intermediary 2": Workflow(("hyperbolic",), "parabolic", 0.5),
}


def workflow(name: str) -> Workflow:
    """The workflow of this name."""
    if name not in WORKFLOWS | _INTERMEDIARIES:
        raise unknown_name("workflow", name, WORKFLOWS)
    return (WORKFLOWS | _INTERMEDIARIES)[name]


@dataclass(frozen=True)
class Setup:
    """The survey, the network's `width`, and the `epochs` of `steps` for each of three stages."""

    survey: Survey
    width: int
    epochs: int
    steps: int
    batch: int
    seed: int


SIZES = {
    "width": {"smoke": 2, "standard": 8, "paper": 32},
    "epochs": {"smoke": 2, "standard": 10, "paper": 20},
    "steps": {"smoke": 2, "standard": 20, "paper": 2400},
}
_BATCH = {"smoke": 4, "standard": 8, "paper": 32}


def setup(scale: str, seed: int, width: int, epochs: int, steps: int) -> Setup:
    """A scale's survey and batch, with these sizes."""
    return Setup(SURVEYS[scale], width, epochs, steps, _BATCH[scale], seed)


def scaled(
    setup: Setup, kind: str, layers: int, channels: tuple[int, ...]
) -> tuple[Example, Scaling]:
    """A gather's panel and label, both by the panel's scaling: prediction has no label."""
    pair = marine_panels.panels(setup.survey, layers, channels, kind)
    scaling = Scaling.of(pair["data"][None])
    return Example(
        scaling.apply(pair["data"][None]), scaling.apply(pair["multiples"][None])
    ), scaling


@cached
def _intermediary(setup: Setup, name: str, layers: int, channels: tuple[int, ...]) -> Arrays:
    return {"image": network(setup, name).predict(example(setup, name, layers, channels).inputs)}


@functools.lru_cache(maxsize=200)
def example(setup: Setup, name: str, layers: int, channels: tuple[int, ...]) -> Example:
    """The scaled input and label of a workflow, for one CMP gather."""
    images = [
        _intermediary(setup, source, layers, channels)["image"]
        if source in _INTERMEDIARIES
        else scaled(setup, source, layers, channels)[0].inputs
        for source in workflow(name).inputs
    ]
    return Example(
        np.concatenate(images), scaled(setup, workflow(name).label, layers, channels)[0].labels
    )


@cached
def _trained(setup: Setup, name: str, earths: tuple[int, ...], progress: Progress) -> Arrays:
    def part(first: float, last: float) -> Progress:
        return progress and (lambda share: progress(first + share * (last - first)))

    before = 1 - 1 / len(earths)
    warm_start = (
        PanelNetwork(_trained(setup, name, earths[:-1], part(0, before))) if before else None
    )
    gathers = [(layers, channels) for layers in earths for channels in setup.survey.gathers]
    schedule = Schedule(
        setup.epochs,
        max(round(setup.steps * workflow(name).share), 1),
        seed=setup.seed + len(earths),
    )
    return PanelNetwork.trained(
        lambda index: example(setup, name, *gathers[index]),
        len(gathers),
        schedule,
        width=setup.width,
        batch=setup.batch,
        warm_start=warm_start,
        checkpoint=checkpoint_path(),
        progress=part(before, 1),
    ).arrays


def network(
    setup: Setup, name: str, earths: tuple[int, ...] = TRAINING_EARTHS, progress: Progress = None
) -> PanelNetwork:
    """A workflow's network, trained on the first of the `earths`, the first two, and so on."""
    return PanelNetwork(_trained(setup, name, earths, progress))


def train_side_by_side(setup: Setup, names: Sequence[str], progress: Progress = None) -> None:
    """Fill the cache with some workflows' networks, one on each core if they are small."""
    needed = [
        source for name in names for source in workflow(name).inputs if source in _INTERMEDIARIES
    ]
    shares = dict.fromkeys([*needed, *names], 0.0)

    def train(name: str) -> None:
        def advance(share: float) -> None:
            shares[name] = share
            if progress:
                progress(sum(shares.values()) / len(shares))

        network(setup, name, progress=advance)
        advance(1)

    with ThreadPoolExecutor(
        thread_count() if setup.width <= SIZES["width"]["standard"] else 1
    ) as pool:
        list(pool.map(train, shares))

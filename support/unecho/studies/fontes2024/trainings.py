"""Chapter 4's networks, each trained for three stages and shared through the cache."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from unecho.core.arrays import Samples
from unecho.core.cache import Arrays, cached, checkpoint_path
from unecho.core.errors import InputError
from unecho.methods.supervised.panel_network import Example, PanelNetwork
from unecho.networks.training import Schedule
from unecho.studies.fontes2024 import random_earths
from unecho.studies.fontes2024.marine_panels import KINDS, Survey
from unecho.studies.fontes2024.preparation import THESIS_PERCENTILE, Preparation
from unecho.studies.fontes2024.random_earths import SURVEYS, Channels, Earth
from unecho.studies.fontes2024.workflows import workflow

Progress = Callable[[float], None] | None

STAGES = 3  # Every network has as many, so that all are compared at equal steps.
ALL_EARTHS = (3, 5, 8)  # Layers of the earths of Tests I and II, in the order that they join.
BRIDGE_EARTHS = (8,)  # Section 4.2 trains on this one alone.
SIZES = {
    "width": {"smoke": 2, "standard": 8, "paper": 32},
    "epochs": {"smoke": 2, "standard": 6, "paper": 20},
    "steps": {"smoke": 1, "standard": 18, "paper": 2400},
}
_BATCH = {"smoke": 2, "standard": 8, "paper": 32}  # Windows in a step.


@dataclass(frozen=True)
class Setup:
    """All that decides a network, but for its workflow and which earths it is shown."""

    survey: Survey
    width: int
    """Filters in the first layer."""
    epochs: int
    """In each stage."""
    steps: int
    """In each epoch."""
    batch: int
    seed: int
    """Of the earths, the weights and the order of the windows."""
    percentile: float = THESIS_PERCENTILE
    """At which panels are clipped."""
    both_signs: bool = True
    """Whether half of the training windows are negated."""

    def earth(self, layers: int, polarity: int = 1) -> Earth:
        """The earth of some layers that the seed draws."""
        return Earth(layers, self.seed, polarity)


def setup(scale: str, seed: int, width: int, epochs: int, steps: int) -> Setup:
    """The thesis's set-up with a scale's survey and batch, and these sizes."""
    return Setup(SURVEYS[scale], width, epochs, steps, _BATCH[scale], seed)


@functools.lru_cache(maxsize=200)
def prepared(
    setup: Setup, kind: str, earth: Earth, channels: Channels
) -> tuple[Example, Preparation]:
    """A gather's panel and label, both by the panel's statistics: prediction has no label."""
    pair = random_earths.panels(setup.survey, earth, channels, kind)
    preparation = Preparation.of(pair["data"], setup.percentile)
    image = preparation.apply(pair["data"])[None]
    label = preparation.apply(pair["multiples"])[None]
    return Example(image, label), preparation


@functools.lru_cache(maxsize=200)
def example(setup: Setup, name: str, earth: Earth, channels: Channels) -> Example:
    """The prepared input and label of a workflow, for one CMP gather."""
    images = [
        prepared(setup, source, earth, channels)[0].inputs
        if source in KINDS
        else _intermediary(setup, source, earth, channels)["image"]
        for source in workflow(name).inputs
    ]
    label = prepared(setup, workflow(name).label, earth, channels)[0].labels
    return Example(np.concatenate(images), label)


@cached
def _intermediary(setup: Setup, name: str, earth: Earth, channels: Channels) -> Arrays:
    return {"image": network(setup, name).predict(example(setup, name, earth, channels).inputs)}


def _part(progress: Progress, first: float, last: float) -> Progress:
    """Progress through the part of a job between two shares of it."""
    return progress and (lambda share: progress(first + share * (last - first)))


@cached
def _trained(
    setup: Setup, name: str, earths: tuple[int, ...], stage: int, progress: Progress
) -> Arrays:
    earlier = 1 - 1 / stage
    warm_start = None
    if stage > 1:
        warm_start = network(setup, name, earths, _part(progress, 0, earlier), stage=stage - 1)
    gathers = [(setup.earth(n), channels) for n in earths for channels in setup.survey.gathers]
    schedule = Schedule(setup.epochs, setup.steps, seed=STAGES * setup.seed + stage, keep_last=True)
    return PanelNetwork.trained(
        lambda index: example(setup, name, *gathers[index]),
        len(gathers),
        schedule,
        width=setup.width,
        batch=setup.batch,
        warm_start=warm_start,
        both_signs=setup.both_signs,
        checkpoint=checkpoint_path(),
        progress=_part(progress, earlier, 1),
    ).arrays


def network(
    setup: Setup,
    name: str = "hyperbolic",
    earths: tuple[int, ...] | None = None,
    progress: Progress = None,
    *,
    stage: int = STAGES,
) -> PanelNetwork:
    """A workflow's network after a `stage` of training, from 1. Each goes on from the one before.

    Stage k trains on the first k of the `earths`, or on all if there are fewer. By default those
    are of 3, 5 and 8 layers, and of 8 alone for the networks of a bridge.
    """
    if earths is None:
        earths = BRIDGE_EARTHS if "bridge" in name or "intermediary" in name else ALL_EARTHS
    if not 1 <= len(earths) <= STAGES:
        raise InputError(f"A network is trained on 1 to {STAGES} earths, not {len(earths)}.")
    if not 1 <= stage <= STAGES:
        raise InputError(f"The stage must be from 1 to {STAGES}, not {stage!r}.")
    return PanelNetwork(_trained(setup, name, earths[:stage], stage, progress))


def predicted_panel(
    setup: Setup, name: str, trained: PanelNetwork, earth: Earth, channels: Channels
) -> Samples:
    """A network's panel of a gather's multiples, ``(curves, samples)``, at true amplitude."""
    output = trained.predict(example(setup, name, earth, channels).inputs)[0]
    return prepared(setup, workflow(name).label, earth, channels)[1].undo(output)

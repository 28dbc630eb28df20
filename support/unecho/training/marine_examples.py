"""Examples for ``radon-unet``: synthetic gathers, and known primaries among field multiples."""

from dataclasses import replace

import numpy as np

from unecho.core.cache import Arrays, cached
from unecho.core.traces import Traces
from unecho.methods import MultipleModel, plan_demultiple
from unecho.modeling import ricker
from unecho.modeling.events import draw
from unecho.training import field_files, marine
from unecho.transforms import find_mute
from unecho.transforms.gain import running_mean

_CLEARLY_CURVED = 1.4  # Cuts. Field events with less moveout may be primaries, and are dropped.


def _example(gather: Traces, unwanted: Traces) -> Arrays:
    """A gather's masking, what is to go and to stay, and what carries a panel to them."""
    gather = find_mute(gather)
    plan = plan_demultiple(gather)
    model = MultipleModel(gather, plan)
    work = model.workspace
    wanted = gather.samples - unwanted.samples
    size = np.sqrt(np.sum(wanted.astype(float) ** 2) / work.factor)
    # The panel knows nothing of statics, so it is set against a truth without them.
    target, signal = (
        model.statics.take_off(work.reduce(part[:, work.first :]))
        for part in (unwanted.samples, wanted)
    )
    masking = model.masking(plan.cut)
    return masking._asdict() | {
        "features": masking.features.astype(np.float16),
        "target": target,
        "signal": signal.astype(np.float16),
        "weights": (work.level[:: work.factor] / size).astype(np.float32),
        "fade": (model.fade[work.first :: work.factor] * work.mute).astype(np.float16),
        "times": np.ascontiguousarray(model.times),
        "offsets": gather.offsets,
        "moveouts": plan.moveouts,
    }


@cached
def synthetic_example(seed: int) -> Arrays:
    """The example of a random gather."""
    return _example(*marine.random_gather(seed))


def _noise_and_multiples(gather: Traces) -> Traces:
    """A field gather, less all events that are flat enough to be primaries."""
    plan = plan_demultiple(gather, start=0)
    model = MultipleModel(gather, plan)
    curved = model.multiples(_CLEARLY_CURVED * plan.cut)
    return gather.with_samples(curved + model.unexplained())


def _primaries_like(gather: Traces, random: np.random.Generator) -> Traces:
    """Nearly flat events with AVO, in a gather's band and about as strong as it at each time."""
    frequency = plan_demultiple(gather).band.centre * random.uniform(0.85, 1.15)
    events = int(np.exp(random.uniform(np.log(10), np.log(300))))
    intercepts = random.uniform(gather.t0, gather.times[-1], (events, 1))
    squares = (gather.offsets / np.abs(gather.offsets).max()) ** 2
    errors = random.uniform(0, 0.8) / frequency * random.uniform(-1, 1, 6)
    moveouts = np.interp(intercepts, np.linspace(gather.t0, gather.times[-1], 6), errors)
    sizes = random.laplace(size=(events, 1)) * (1 + 0.5 * random.normal(size=(events, 1)) * squares)
    wavelet = ricker(frequency, gather.dt, phase=random.uniform(-np.pi, np.pi))
    drawn = draw(intercepts + moveouts * squares, sizes, gather.times, wavelet)
    power, fold = (
        running_mean(values.sum(axis=0).astype(float), 20 / frequency, gather.dt)
        for values in (gather.samples**2, gather.live)
    )
    level = np.sqrt(power / np.maximum(fold, 1)) * 10 ** (random.uniform(-8, 8) / 20)
    return gather.with_samples(drawn / drawn.std() * level * gather.live)


@cached
def field_example(name: str, seed: int) -> Arrays:
    """The example of known primaries among the noise and the multiples of a public gather."""
    random = np.random.default_rng([seed, 9])
    gather = field_files.marine_gather(name, random).sorted_by_offset()
    unwanted = _noise_and_multiples(gather)
    primaries = _primaries_like(gather, random)
    mixed = replace(gather, samples=unwanted.samples + primaries.samples, headers=None, origin=None)
    return _example(mixed, unwanted)

"""Each method against multiples as one function of a case, and the scores of its answer."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from unecho import methods, transforms
from unecho.core.arrays import Floats, Mask, Samples
from unecho.core.scores import energy_lost, share_of, snr
from unecho.core.traces import Traces, live_samples
from unecho.methods.supervised.panel_network import Example, PanelNetwork
from unecho.networks.patches import Scaling
from unecho.networks.training import Schedule
from unecho.studies.contest.cases import Case
from unecho.studies.contest.surface_removal import careful_srme
from unecho.transforms.spectrum import analytic

_MOVEOUTS = np.linspace(-0.12, 0.64, 96)  # Of the panel U-Net's parabolas (s).
_TRIALS = np.geomspace(1400, 3200, 60)  # Velocities of the semblance scans (m/s).


class Entrant(NamedTuple):
    """What a method is given beside the gather, and its primaries after NMO."""

    given: str
    run: Callable[[Case], Floats]


def _before_nmo(method: Callable[[Traces, Case], methods.Separation]) -> Callable[[Case], Floats]:
    return lambda case: case.flat(method(case.line[0], case).kept).samples


def _stack(case: Case) -> Floats:
    flat = case.flat(case.line[0])
    return transforms.stack(flat) * np.ones((len(flat), 1))


def _deconvolution(gather: Traces, case: Case) -> methods.Separation:
    period = case.earths[0].two_way_times[0]
    return methods.predictive_deconvolution(gather, 0.85 * period, 0.3 * period)


def _inverse_scattering(gather: Traces, case: Case) -> methods.Separation:
    epsilon = 0.6 * case.wavelet.size * gather.dt
    return methods.adaptive_subtraction(
        gather, methods.internal_multiples(gather, epsilon, wavelet=case.wavelet)
    )


def _srme(case: Case) -> Traces:
    return careful_srme(case.line[0], case.wavelet)


def _then_inverse_scattering(first: Callable[[Case], Traces], case: Case) -> Floats:
    """Inverse scattering must be given a gather from which the surface multiples have gone."""
    return case.flat(_inverse_scattering(first(case), case).kept).samples


def _srme_then_radon(case: Case) -> Floats:
    return methods.demultiple(case.flat(_srme(case)), "radon-sparse").kept.samples


def _radon(method: str, case: Case) -> Floats:
    return methods.demultiple(case.flat(case.line[0]), method).kept.samples


def _muted(mute: Callable[[Floats, Floats, float], Floats], case: Case) -> Floats:
    flat = case.flat(case.line[0])
    plan = methods.plan_demultiple(flat)
    radon = transforms.ParabolicRadon(flat.times, flat.offsets, plan.moveouts)
    panel = transforms.sparse(
        radon, flat.samples, live=live_samples(flat.samples), check=False
    ).panel
    return flat.samples - radon.forward(panel * mute(panel, plan.moveouts, plan.cut)) * (
        flat.times > plan.start
    )


def _ensemble(epochs: int, seed: int, case: Case) -> Floats:
    wells = np.arange(1, len(case.line))
    ensemble = methods.OffsetEnsemble(
        case.line.select(wells), case.primaries.select(wells), hidden=10, epochs=epochs, seed=seed
    )
    return case.flat(ensemble.primaries(case.line)[0]).samples


def _attribute_network(epochs: int, seed: int, case: Case) -> Floats:
    attributes = np.array([methods.compact_attributes(gather, _TRIALS) for gather in case.line])
    desired = np.array([transforms.stack(case.flat(gather)) for gather in case.primaries])
    network = methods.AttributeNetwork(attributes[1:], desired[1:], epochs=5 * epochs, seed=seed)
    return network.predict(attributes[0]) * np.ones((len(case.line[0]), 1))


def classified_events(case: Case, seed: int) -> tuple[methods.PickedEvents, Mask]:
    """The first gather's events, and which of them the map calls primaries.

    The events at the wells are labelled from their earths, as a simulated interpreter would.
    """
    events, _ = methods.pick_events(case.line, _TRIALS)
    wells = np.flatnonzero(events.gathers > 0)
    on_time = [
        np.abs(case.earths[events.gathers[k]].two_way_times - events.times[k]).min() < 0.025
        for k in wells
    ]
    true = [case.earths[events.gathers[k]].rms_velocities(events.times[[k]])[0] for k in wells]
    fast = events.velocities[wells] > 0.95 * np.array(true)
    labels = methods.Labels().adding(wells, fast & on_time)
    event_map = methods.EventMap(events, "instantaneous", shape=(8, 8), steps=1500, seed=seed)
    own = events.gathers == 0
    return events.select(own), event_map.classify(labels)[own]


def _event_map(seed: int, case: Case) -> Floats:
    events, primary = classified_events(case, seed)
    kept = methods.EventPanel(case.line[0], events).without_multiples(primary).kept
    return case.flat(kept).samples


def _panel(flat: Traces) -> tuple[transforms.ParabolicRadon, Samples]:
    radon = transforms.ParabolicRadon(flat.times, flat.offsets, _MOVEOUTS)
    return radon, transforms.least_squares(
        radon, flat.samples, live=live_samples(flat.samples), check=False
    ).panel[None]


Network = PanelNetwork | Callable[[], PanelNetwork]
"""A trained network, or a function that gives one when it is first needed."""


def panel_network(cases: Sequence[Case], steps: int, seed: int) -> PanelNetwork:
    """Lira Fontes's parabolic workflow, trained on the wells of some cases."""
    examples = []
    for case in cases:
        for well in range(1, len(case.line)):
            gather = case.line[well]
            given, label = (
                _panel(case.flat(gather.with_samples(x)))[1]
                for x in (gather.samples, gather.samples - case.primaries.samples[well])
            )
            examples.append(Example(*map(Scaling.of(given).apply, (given, label))))
    return PanelNetwork.trained(
        examples.__getitem__,
        len(examples),
        Schedule(2, -(-steps // 2), seed=seed),
        width=8,
        batch=8,
    )


def _panels_to_panels(given: Network, case: Case) -> Floats:
    network = given if isinstance(given, PanelNetwork) else given()
    flat = case.flat(case.line[0])
    radon, panel = _panel(flat)
    scaling = Scaling.of(panel)
    return flat.samples - radon.forward(scaling.undo(network.predict(scaling.apply(panel)))[0])


def entrants(network: Network, epochs: int, seed: int) -> dict[str, Entrant]:
    """Every method, by name."""
    velocities = "velocities"
    wavelet = "the wavelet"
    wells = "wells' primaries"
    return {
        "No processing": Entrant("nothing", lambda case: case.flat(case.line[0]).samples),
        "Stack": Entrant(velocities, _stack),
        "Predictive deconvolution": Entrant("the water's period", _before_nmo(_deconvolution)),
        "F-k": Entrant(
            velocities,
            _before_nmo(lambda gather, case: methods.fk_demultiple(gather, case.velocities)),
        ),
        "SRME": Entrant("nothing", lambda case: case.flat(careful_srme(case.line[0])).samples),
        "SRME with the wavelet": Entrant(wavelet, lambda case: case.flat(_srme(case)).samples),
        "SRME, then inverse scattering": Entrant(wavelet, partial(_then_inverse_scattering, _srme)),
        "SRME, then radon-sparse": Entrant(f"{wavelet}, {velocities}", _srme_then_radon),
        "Offset ensemble": Entrant(wells, partial(_ensemble, epochs, seed)),
        "Attribute network": Entrant(
            f"{velocities}, {wells}", partial(_attribute_network, epochs, seed)
        ),
        "Event map": Entrant("labels at the wells", partial(_event_map, seed)),
        "Panel U-Net": Entrant(f"{velocities}, {wells}", partial(_panels_to_panels, network)),
        "Amplitude mute": Entrant(velocities, partial(_muted, methods.amplitude_mute)),
        "Clustering mute": Entrant(velocities, partial(_muted, methods.clustering_mute)),
        **{
            method: Entrant(velocities, partial(_radon, method))
            for method in ("radon-ls", "radon-sparse", "radon-unet")
        },
    }


def ideals() -> dict[str, Entrant]:
    """What a perfect removal of the surface multiples would give. These are not methods."""
    given = "the true surface multiples"
    return {
        "Perfect SRME": Entrant(given, lambda case: case.flat(case.surface_free).samples),
        "Perfect SRME, then inverse scattering": Entrant(
            f"{given}, the wavelet",
            partial(_then_inverse_scattering, lambda case: case.surface_free),
        ),
    }


def scores(case: Case, estimate: Floats) -> dict[str, float]:
    """How near an estimate is to the primaries, after NMO and inside the mute.

    The surface-only score is the SNR against the gather less its surface multiples, which is all
    that SRME aims at. The AVO error is the RMS error of the primaries' amplitude in four ranges of
    offset. A weak primary has under a third of the strongest one's envelope.
    """
    data, truth = (case.flat(line[0]).samples for line in (case.line, case.primaries))
    estimate = estimate * live_samples(data)
    envelope = np.abs(analytic(truth[:3])).mean(axis=0)
    near = np.abs(case.line.times - case.earths[0].two_way_times[:, None]) < 0.04
    strong = (near * envelope).max(axis=1) > envelope.max() / 3
    ranges = zip(*(np.array_split(x, 4) for x in (truth, estimate, data - truth)), strict=True)
    return {
        "SNR (dB)": snr(estimate, truth),
        "Surface only (dB)": snr(estimate, case.flat(case.surface_free).samples),
        "Primary energy lost (%)": 100 * energy_lost(estimate, truth, data - truth),
        "AVO error (%)": 100
        * float(np.sqrt(np.mean([(share_of(*part) - 1) ** 2 for part in ranges]))),
        **{
            f"{name} events (dB)": snr(estimate[:, zone], truth[:, zone])
            for name, zone in (
                ("Strong", near[strong].any(axis=0)),
                ("Weak", near[~strong].any(axis=0)),
            )
        },
    }

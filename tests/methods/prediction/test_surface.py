from dataclasses import replace

import numpy as np
import pytest

from unecho import InputError, Line, Traces, UnechoWarning
from unecho.core.scores import energy_ratio, snr
from unecho.io.held import shots_as_traces
from unecho.methods import adaptive_subtraction, predict_multiples, srme, srme_2d
from unecho.methods.prediction.surface.grid import Grid
from unecho.methods.prediction.surface.near_offsets import fill_near_offsets
from unecho.methods.prediction.surface.sea_bed import first_arrivals
from unecho.modeling import LayeredEarth, reflectivity_wavefields, ricker
from unecho.modeling.events import draw
from unecho.transforms.spectrum import analytic

DT, SPEED, DIP, REFLECTION = 0.004, 1500.0, np.radians(4), 0.35
TIMES = DT * np.arange(330)
WAVELET = ricker(18, DT)


def wedge_times(sources, offsets, bounces):
    """Exact times in a wedge of water: each bounce turns the source's image by twice the dip."""
    source = 220 / np.tan(DIP) + sources[:, None]
    receiver = source + offsets
    return (
        np.sqrt(source**2 + receiver**2 - 2 * source * receiver * np.cos(2 * bounces * DIP)) / SPEED
    )


def wedge(sources, offsets, orders):
    times = np.array([wedge_times(sources, offsets, n).ravel() for n in orders])
    sizes = -((-REFLECTION) ** np.array(orders))[:, None] / np.sqrt(times)
    samples = draw(times, sizes, TIMES, WAVELET).reshape(sources.size, offsets.size, -1)
    return Line(samples, DT, offsets, sources)


SOURCES = 25.0 * np.arange(40)
OFFSETS = 25.0 * np.arange(6, 34)


def scored(sources=SOURCES, offsets=OFFSETS, change=lambda line: line, **settings):
    total, primary = (
        shots_as_traces(change(wedge(sources, offsets, orders)))
        for orders in ([1, 2, 3, 4, 5], [1])
    )
    return snr(srme_2d(total, **settings).kept.samples, primary.samples) - snr(
        total.samples, primary.samples
    )


@pytest.mark.parametrize("method", ["srme", "water-layer"])
def test_the_raw_prediction_has_the_times_of_a_dipping_plane(method):
    # From primaries alone there is nothing to fit a filter to, so the operator is taken bare.
    from unecho.methods.prediction.surface import line, water_layer
    from unecho.methods.prediction.surface.feedback import Feedback

    shots = wedge(SOURCES, OFFSETS, [1])
    grid = Grid.suiting(shots[0], OFFSETS[-1], SPEED)
    gridded = [line._gridded(grid, shot, x) for shot, x in zip(shots, SOURCES, strict=True)]
    stretch, _ = line._stretch(grid, gridded, np.array([15]))
    if method == "srme":
        predicted = Feedback(stretch, 0).convolved(stretch.split_spreads(), 1)
    else:
        spectra = stretch.spectra(stretch.split_spreads())
        echo = water_layer._echo_times(stretch, *line._sea_bed(gridded))
        stretch.convolve(spectra, water_layer._mirror(stretch, *echo))
        predicted = stretch.gathers(spectra)
    fine = 0.001 * np.arange(1300)
    envelope = np.abs(analytic(grid.give_back(predicted[0, grid.ahead :], OFFSETS, fine)))
    exact = wedge_times(SOURCES[[15]], OFFSETS, 2)[0]
    over_flat_layers = 2 * wedge_times(SOURCES[[15]], OFFSETS / 2, 1)[0]
    assert np.abs(fine[envelope.argmax(axis=1)] - exact)[:-4].max() < 0.004
    assert np.abs(over_flat_layers - exact).max() > 0.02


@pytest.mark.parametrize(
    "case",
    [
        {},
        {"method": "water-layer"},
        {"offsets": -OFFSETS},
        {"sources": 37.5 * np.arange(28)},
        {"sources": np.delete(SOURCES, [9, 10, 22, 30])},
        {"offsets": np.append(-OFFSETS[::-1], OFFSETS)[6:-6]},
        {"offsets": OFFSETS + 7},
        {"change": lambda line: replace(line, samples=line.samples[..., 25:], t0=0.1)},
        {"change": lambda line: line.with_samples(line.samples * 1e-9 / np.sqrt(TIMES + DT))},
    ],
    ids=["plain", "water", "reversed", "sparse", "gaps", "split", "off grid", "delayed", "point"],
)
def test_it_gains_twelve_decibels_on_a_wedge(case):
    assert scored(**case) > 12


def test_the_direct_wave_stays_and_predicts_nothing():
    direct = draw([OFFSETS / SPEED], [1 / np.sqrt(OFFSETS / SPEED)], TIMES, WAVELET)
    total = wedge(SOURCES, OFFSETS, [1, 2, 3, 4, 5])
    multiples = shots_as_traces(wedge(SOURCES, OFFSETS, [2, 3, 4, 5])).samples
    assert snr(srme_2d(total.with_samples(total.samples + direct)).removed.samples, multiples) > 12


@pytest.mark.parametrize("with_direct", [False, True])
@pytest.mark.parametrize("water_time", [0.16, 0.5])
def test_the_sea_bed_is_told_from_the_direct_wave(water_time, with_direct):
    arrivals = [np.hypot(water_time, OFFSETS / SPEED), OFFSETS / SPEED]
    samples = draw(arrivals, [[0.3], [1.0 * with_direct]], TIMES, ricker(30, DT))
    found = first_arrivals(Traces(samples, DT, OFFSETS), SPEED, 1 / 30)
    assert found.water_time == pytest.approx(water_time, abs=0.008)
    assert (found.direct_delay is not None) == with_direct


def test_the_near_gap_is_filled_with_what_would_have_been_recorded():
    shots = wedge(SOURCES, OFFSETS, [1, 2, 3])
    grid = Grid.suiting(shots[0], OFFSETS[-1], SPEED)
    gridded = np.array([grid.take(shot) for shot in shots])
    fill_near_offsets(gridded, SOURCES, grid, 0.29)
    near = grid.offsets[: grid.first]
    filled = grid.give_back(gridded[20], near, TIMES)
    assert snr(filled, wedge(SOURCES[[20]], near, [1, 2, 3]).samples[0]) > 15


def test_dead_traces_and_dead_shots_stay_dead(random):
    line = wedge(SOURCES, OFFSETS, [1, 2, 3, 4, 5])
    alive = random.random((*line.samples.shape[:2], 1)) > 0.05
    alive[17] = False
    total = shots_as_traces(line.with_samples(line.samples * alive))
    order = random.permutation(len(total))
    result = srme_2d(total.select(order))
    truth = shots_as_traces(wedge(SOURCES, OFFSETS, [2, 3, 4, 5])).samples * alive.reshape(-1, 1)
    assert snr(result.removed.samples, truth[order]) > 12
    assert not result.kept.samples[~alive.ravel()[order]].any()


def test_without_multiples_it_takes_next_to_nothing():
    primary = wedge(SOURCES, OFFSETS, [1])
    result = srme_2d(primary)
    assert energy_ratio(result.removed.samples, result.kept.samples) < -30


@pytest.fixture(scope="module")
def shallow():
    vp = np.array([1500.0, 1850, 2200, 2600])
    earth = LayeredEarth(np.array([110.0, 420, 400]), vp, 0 * vp, np.array([1e3, 1650, 1900, 2100]))
    return reflectivity_wavefields(
        earth, 12.5 * np.arange(4, 70), DT * np.arange(380), ricker(22, DT), source="line"
    )


def test_shallow_water(shallow):
    steep = shallow.total.times > shallow.total.offsets[:, None] / 1100
    multiples = shallow.surface_multiples.samples * steep
    assert snr(srme(shallow.total).removed.samples * steep, multiples) > 14
    predicted = predict_multiples(shallow.total, "water-layer")
    assert (
        snr(adaptive_subtraction(shallow.total, predicted).removed.samples * steep, multiples) > 8
    )


def test_shots_too_far_apart_are_taken_alone():
    with pytest.warns(UnechoWarning, match="400 m apart"):
        srme_2d(wedge(400.0 * np.arange(2), OFFSETS, [1, 2]))


@pytest.mark.parametrize(
    ("settings", "cause"),
    [({"method": "smre"}, "srme"), ({"velocity": 1.5}, "m/s"), ({"iterations": 0}, "iterations")],
)
def test_bad_settings(shallow, settings, cause):
    with pytest.raises(InputError, match=cause):
        predict_multiples(shallow.total, **settings)

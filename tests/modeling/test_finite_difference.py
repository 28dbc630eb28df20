from dataclasses import replace

import numpy as np
import pytest
import scipy.signal
import scipy.special

from unecho import InputError
from unecho import modeling as md
from unecho.core.scores import correlation, energy_ratio, snr

TIMES, WAVELET = 0.004 * np.arange(350), md.ricker(15, 0.004)
ELASTIC = md.LayeredEarth([243, 306], [1500, 2300, 2900], [0, 1200, 1600], [1000, 2000, 2300])
FLUID = replace(ELASTIC, vs=np.zeros(3))
SURVEY = md.Survey([3.0], np.arange(45, 900, 37), 10, 10)


def uniform(vp, vs, spacing, rows):
    return md.GridEarth(*(np.full((1, rows), value) for value in (vp, vs, 2000)), spacing)


def exact(earth, **switches):
    return md.reflectivity_gather(
        earth, SURVEY.offsets, TIMES, WAVELET, source="line", depth=10, **switches
    ).samples


def line_source(distances, velocity):
    """The 2-D Green's function, 2 K₀(iωr/v), times the wavelet."""
    omega = 2 * np.pi * np.fft.rfftfreq(4096, 0.004)[1:]
    spectra = (
        2 * scipy.special.kv(0, 1j * np.outer(distances, omega) / velocity) * np.exp(-0.4j * omega)
    )
    return md.convolve(np.fft.irfft(np.pad(spectra, ((0, 0), (1, 0)))), WAVELET)[:, 100:450]


def test_acoustic_agrees_with_reflectivity_in_total_and_in_surface_multiples():
    shots = md.marine_shots(md.CurvedEarth.flat(FLUID).grid(10), SURVEY, TIMES, WAVELET)
    multiples = exact(FLUID) - exact(FLUID, surface_multiples=False)
    assert correlation(shots.total.samples[0], exact(FLUID)) > 0.95
    assert snr(shots.surface_multiples.samples[0], multiples) > 12
    # No ghost of the water bottom is left above the first multiple.
    early = TIMES < 0.55
    assert (
        energy_ratio(shots.surface_multiples.samples[..., early], shots.total.samples[..., early])
        < -40
    )


def test_elastic_agrees_with_elastic_reflectivity_and_not_with_acoustic():
    def run(earth):
        grid = md.CurvedEarth.flat(earth).grid(5)
        return md.elastic_shots(
            grid, SURVEY, TIMES, WAVELET, source="explosion", receiver="hydrophone"
        ).samples[0]

    water = md.LayeredEarth([50], [1500, 1500], [0, 0], [1000, 1000])
    reflections = run(ELASTIC) - run(water)
    assert correlation(reflections, exact(ELASTIC)) > 0.95
    assert snr(reflections, exact(ELASTIC)) > snr(reflections, exact(FLUID)) + 6


@pytest.mark.parametrize("engine", ["acoustic", "elastic"])
def test_a_small_box_gives_the_unbounded_answer_so_edges_are_below_minus_forty_decibels(engine):
    survey = md.Survey([0], [-310, 205, 500], 100, 150, aperture=0)
    arguments = uniform(2000, 0, 10, 21), survey, TIMES, WAVELET
    if engine == "acoustic":
        record = md.acoustic_shots(*arguments, top="absorbing")
    else:
        record = md.elastic_shots(
            *arguments, top="absorbing", source="explosion", receiver="hydrophone"
        )
    unbounded = line_source(np.hypot(survey.offsets, 50), 2000)
    assert np.abs(record.samples[0] - unbounded).max() < 0.01 * np.abs(unbounded).max()
    assert snr(record.samples[0], unbounded) > 40


def test_ground_roll_travels_at_the_rayleigh_velocity_and_does_not_come_back():
    survey = md.Survey([0], [400, 800], 0, 0, aperture=0)
    near, far = md.elastic_shots(
        uniform(1000 * np.sqrt(3), 1000, 5, 30), survey, TIMES, WAVELET
    ).samples[0]
    lags = scipy.signal.resample(np.correlate(far, near, "full")[349:], 3500)
    assert 400 / (0.0004 * lags.argmax()) == pytest.approx(919.4, rel=0.02)
    assert np.abs(far).max() == pytest.approx(np.abs(near).max(), rel=0.1)
    assert np.abs(near[TIMES > 0.75]).max() < 0.01 * np.abs(near).max()


def test_a_force_in_a_fluid_is_a_dipole_of_the_right_strength():
    survey = md.Survey([0], [150], 0, 200)
    pressure = md.elastic_shots(
        uniform(2000, 0, 5, 45), survey, TIMES, WAVELET, top="absorbing", receiver="hydrophone"
    )
    above, below = line_source(np.hypot(150, [199.5, 200.5]), 2000)
    assert snr(pressure.samples[0, 0], (above - below) / (4 * np.pi)) > 25


def test_ray_times_over_a_dome_are_within_a_sample_and_shots_sort_to_cmps():
    knots = np.linspace(-1500, 1500, 13)
    depths = [300 + 0.03 * knots, 650 - 90 * np.exp(-((knots / 600) ** 2))]
    earth = md.CurvedEarth.marine(knots, depths, [1500, 2000, 3000])
    survey = md.Survey([-400, -300, -200, -100], np.arange(300, 700, 100), 0, 0)
    times = 0.004 * np.arange(250)
    shots = md.acoustic_shots(earth.grid(6), survey, times, md.ricker(30, 0.004), top="absorbing")
    cmps = shots.sorted_to_cmps(50)
    assert cmps.offsets[0].tolist() == [300, 500]
    assert np.array_equal(cmps.samples[0], shots.samples[[1, 0], [0, 2]])
    for gather, events in zip(
        cmps,
        [
            md.curved_layer_events(earth, [(1,), (2,)], [x], h)[0]
            for x, h in zip(cmps.positions, cmps.offsets, strict=True)
        ],
        strict=True,
    ):
        for event in events:
            envelopes = np.abs(
                scipy.signal.hilbert(scipy.signal.resample(gather.samples, 4000, axis=1))
            )
            fine = np.arange(4000) / 4000
            envelopes *= np.abs(fine - event.times[:, None]) < 0.03
            assert fine[envelopes.argmax(axis=1)] == pytest.approx(event.times, abs=0.004)


def test_refusals():
    grid = md.CurvedEarth.flat(FLUID).grid(20)
    with pytest.raises(InputError, match=r"disperse.*at most 14"):
        md.acoustic_shots(grid, SURVEY, TIMES, WAVELET)
    with pytest.raises(InputError, match="multiple of its spacing"):
        md.acoustic_shots(uniform(3000, 0, 20, 9), SURVEY, TIMES, WAVELET)
    with pytest.raises(InputError, match="zero on a free surface"):
        md.acoustic_shots(uniform(3000, 0, 20, 9), md.Survey([0], [50], 0, 0), TIMES, WAVELET)
    with pytest.raises(InputError, match="Vs must be below"):
        uniform(3000, 3100, 20, 9)


def test_a_missing_compiler_is_named(monkeypatch):
    from unecho.modeling.finite_difference._solvers import Solver

    monkeypatch.setattr(Solver, "_operators", {})
    monkeypatch.setenv("CC", "no-such-compiler")
    with pytest.raises(InputError, match="need a C compiler"):
        md.acoustic_shots(uniform(3001, 0, 10, 9), SURVEY, TIMES, WAVELET)

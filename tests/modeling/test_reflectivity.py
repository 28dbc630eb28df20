from dataclasses import replace

import numpy as np
import pytest
import scipy.linalg
import scipy.signal

from unecho import InputError
from unecho import modeling as md
from unecho.core.scores import energy_ratio, snr
from unecho.modeling import _kennett
from unecho.modeling.events import draw

# Interfaces at 0.4, 0.68 and 1.0 s.
EARTH = md.LayeredEarth(
    [300, 350, 320], [1500, 2500, 2000, 3200], [0, 1200, 900, 1800], [1000, 2200, 2000, 2400]
)
TIMES, WAVELET = 0.004 * np.arange(400), md.ricker(20, 0.004)
OFFSETS = np.array([0, -150, 400, 700])


@pytest.fixture(scope="module")
def fields():
    return md.reflectivity_wavefields(EARTH, OFFSETS, TIMES, WAVELET)


@pytest.mark.parametrize("surface", [False, True])
@pytest.mark.parametrize("internal", [False, True])
def test_a_vertical_plane_wave_equals_the_normal_incidence_recursion(surface, internal):
    series = np.zeros(440)
    series[[100, 170, 250]] = EARTH.reflection_coefficients
    exact = md.convolve(
        md.impulse_response(series, surface=-surface, internal_multiples=internal), WAVELET
    )
    ours = md.plane_wave_response(
        EARTH, [0], TIMES, WAVELET, surface_multiples=surface, internal_multiples=internal
    )
    assert snr(ours[0], exact[:400]) > 55


def test_all_sixteen_coefficients_equal_those_of_bruges():
    from bruges.reflection import scattering_matrix

    upper, lower, angle = (2500, 1200, 2200), (3200, 1800, 2400), 35
    p = np.sin(np.radians(angle)) / 2500 + 0j
    near, far = (
        (float(rho), rho * vs**2 + 0j, np.sqrt(vp**-2 - p**2), np.sqrt(vs**-2 - p**2))
        for vp, vs, rho in (upper, lower)
    )
    (rd, td), (ru, tu) = (
        np.reshape(_kennett._scatter(p, *pair), (2, 2, 2)) for pair in ((near, far), (far, near))
    )
    speeds = np.array([2500, 1200, 3200, 1800])
    displacements = np.block([[rd, tu], [td, ru]]) * speeds / speeds[:, None]
    assert (
        pytest.approx(scattering_matrix(*upper, *lower, angle).reshape(4, 4), abs=1e-9)
        == displacements.T
    )


def test_the_sea_bed_reflects_as_bruges_says_at_every_angle():
    from bruges.reflection import zoeppritz_rpp

    angles = np.array([0, 10, 20, 27])
    slownesses = np.sin(np.radians(angles)) / 1500
    traces = md.plane_wave_response(EARTH, slownesses, TIMES, WAVELET)[:, :112]
    coefficients = zoeppritz_rpp(1500, 1e-3, 1000, 2500, 1200, 2200, angles).real
    assert (
        snr(traces, draw(0.4 * np.cos(np.radians(angles)), coefficients, TIMES[:112], WAVELET)) > 45
    )


def test_the_recursion_equals_a_propagator_matrix_with_all_conversions():
    omega, p = 90 - 1j, 2.6e-4

    def system(vp, vs, rho):
        """d/dz of (ux, uz, σxz, σzz), for waves that go as exp(iω(t - px))."""
        mu, modulus, k = rho * vs**2, rho * vp**2, -1j * omega * p
        ratio = 1 - 2 * mu / modulus
        return np.array([
            [0, -k, 1 / mu, 0],
            [-k * ratio, 0, 0, 1 / modulus],
            [-rho * omega**2 - k**2 * modulus * (1 - ratio**2), 0, 0, -k * ratio],
            [0, -rho * omega**2, -k, 0],
        ])  # fmt: skip

    solids = list(zip(EARTH.vp / 1e3, EARTH.vs / 1e3, EARTH.densities / 1e3, strict=True))[1:]
    p *= 1e3  # Kilometres, to keep the matrices well scaled.
    rates, modes = np.linalg.eig(system(*solids[-1]))
    down = modes[:, rates.real < 0]
    for solid, thickness in zip(solids[-2::-1], EARTH.thicknesses[:0:-1] / 1e3, strict=True):
        down = scipy.linalg.expm(-system(*solid) * thickness) @ down
    _, uz, _, szz = down @ [down[2, 1], -down[2, 0]]
    xi = np.sqrt(1.5**-2 - p**2)
    ratio = -szz / (1j * omega * uz) * xi
    expected = (ratio - 1) / (ratio + 1) * np.exp(-2j * omega * xi * 0.3)
    speeds = np.array([[EARTH.vp, np.maximum(EARTH.vs, 1e-3)]], complex)
    ours = _kennett.reflectivity(
        np.array([omega]),
        np.array([[omega * p / 1e3]]),
        np.array([1]),
        speeds,
        EARTH.densities,
        EARTH.thicknesses,
        np.ones((1, 2), bool),
    )
    assert ours[0, 0, 0] == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("t0", [0, 0.302, -0.1])
def test_a_density_contrast_gives_exactly_its_image_sources_with_nothing_wrapped(t0):
    earth = md.LayeredEarth([200], [1500, 1500], [0, 0], [1000, 9000])
    offsets, orders = np.array([0, 300, 1500]), np.arange(1, 12)[:, None]
    distances = np.hypot(400 * orders, offsets)
    exact = draw(distances / 1500, -((-0.8) ** orders) / distances, TIMES + t0, WAVELET)
    assert snr(md.reflectivity_gather(earth, offsets, TIMES + t0, WAVELET).samples, exact) > 45


def test_each_part_has_its_events_at_the_ray_times_and_with_their_signs(fields):
    events = {event.code: event for event in md.flat_layer_events(EARTH, OFFSETS[:3], 2)}
    expected = {
        "primaries": [(1,), (2,), (3,)],
        "surface_multiples": [(1, 0, 1), (2, 0, 1)],
        "internal_multiples": [(2, 1, 2)],
    }
    for part, codes in expected.items():
        for code in codes:
            for trace, time, size in zip(
                getattr(fields, part).samples,
                events[code].times,
                events[code].amplitudes,
                strict=False,
            ):
                near = np.flatnonzero(np.abs(TIMES - time) < 0.02)
                peak = near[np.abs(trace[near]).argmax()]
                assert abs(TIMES[peak] - time) <= 0.004
                assert np.sign(trace[peak]) == np.sign(size)


@pytest.mark.parametrize(
    ("switch", "part", "first"),
    [
        ("surface_multiples", "surface_multiples", 0.8),
        ("internal_multiples", "internal_multiples", 0.96),
        ("conversions", "conversions", 0.82),
    ],
)
def test_each_switch_adds_its_own_events_and_leaves_the_primaries_alone(
    fields, switch, part, first
):
    off = dict.fromkeys(["surface_multiples", "internal_multiples", "conversions"], False)
    added = (
        md.reflectivity_gather(EARTH, OFFSETS, TIMES, WAVELET, **off | {switch: True}).samples
        - fields.primaries.samples
    )
    before, soon = first - 0.06 > TIMES, np.abs(TIMES - first) < 0.1
    assert energy_ratio(added[:, before], fields.primaries.samples[:, before]) < -60
    assert snr(added[:, soon], getattr(fields, part).samples[:, soon]) > 30
    assert (
        snr(md.reflectivity_gather(EARTH, OFFSETS, TIMES, WAVELET).samples, fields.total.samples)
        > 100
    )


def test_attenuation_follows_q():
    def second_primary(earth):
        trace = md.plane_wave_response(earth, [0], TIMES, WAVELET, surface_multiples=False)[0]
        return np.abs(np.fft.rfft(trace[135:205] * scipy.signal.windows.tukey(70), 250))[
            [15, 25, 35]
        ]

    ratios = second_primary(replace(EARTH, quality=50)) / second_primary(EARTH)
    assert ratios == pytest.approx(np.exp(-np.pi * np.array([15, 25, 35]) * 0.28 / 50), rel=0.04)


def test_refusals():
    with pytest.raises(InputError, match="water on top"):
        md.reflectivity_gather(replace(EARTH, vs=EARTH.vs + 100), [0], TIMES, WAVELET)
    with pytest.raises(InputError, match="tow depth"):
        md.reflectivity_gather(EARTH, [0], TIMES, WAVELET, depth=400)
    with pytest.raises(InputError, match="critical"):
        md.plane_wave_response(EARTH, [5e-4], TIMES, WAVELET)

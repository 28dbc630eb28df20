import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from unecho import InputError
from unecho import modeling as md

KNOTS = np.linspace(-4000, 4000, 81)


def test_flat_layers_give_the_times_and_amplitudes_of_the_convolutional_model():
    earth, offsets = (
        md.LayeredEarth.marine([150, 200, 240], [1500, 2500, 2000, 3200]),
        [0, -400, 2500],
    )
    flat = md.flat_layer_events(earth, offsets, 2, avo=False)
    (curved,) = md.curved_layer_events(
        md.CurvedEarth.flat(earth), [e.code for e in flat], [77], offsets
    )
    assert len(flat) > 30
    assert np.array([e.times for e in curved]) == pytest.approx(
        np.array([e.times for e in flat]), abs=5e-5
    )
    assert [e.amplitudes[0] for e in curved] == pytest.approx([e.amplitudes[0] for e in flat])


@pytest.mark.parametrize("bounces", [1, 2])
def test_a_dipping_sea_bed_acts_as_a_mirror(bounces):
    earth = md.CurvedEarth.marine(KNOTS, [600 + 0.1 * KNOTS], [1500, 2000])
    source, receiver, wedge = 5700, 6500, 2 * bounces * np.arctan(0.1)  # From where it outcrops.
    distance = np.sqrt(source**2 + receiver**2 - 2 * source * receiver * np.cos(wedge))
    time, _ = md.trace_rays(earth, (1, 0, 1)[: 2 * bounces - 1], source - 6000, receiver - 6000)
    assert time == pytest.approx(distance / 1500, abs=1e-6)


@given(st.floats(-1500, 1500), st.floats(-1500, 1500))
def test_times_are_reciprocal_through_curved_layers(source, receiver):
    depths = [300 + 30 * np.sin(KNOTS / 700), 900 + 80 * np.cos(KNOTS / 900)]
    earth = md.CurvedEarth.marine(KNOTS, depths, [1500, 2200, 3000])
    there, back = (
        md.trace_rays(earth, (2, 0, 1), source, receiver),
        md.trace_rays(earth, (1, 0, 2), receiver, source),
    )
    assert there[0] == pytest.approx(back[0], abs=1e-7)
    assert there[1] == pytest.approx(back[1][:, ::-1], abs=0.1)


def test_refusals():
    with pytest.raises(InputError, match="Layer 2 has no positive thickness"):
        md.CurvedEarth.marine([0, 1000], [[100, 300], [400, 250]], [1500, 2000, 2500])
    earth = md.CurvedEarth.marine([0, 1000], [[100, 100], [400, 250]], [1500, 2000, 2500])
    for code in ((3,), (1, 2, 1), (2, 0), ()):
        with pytest.raises(InputError, match="ray code"):
            md.trace_rays(earth, code, 0, 10)

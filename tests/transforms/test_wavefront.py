import numpy as np
import pytest

from unecho import transforms as tr
from unecho.modeling import CurvedEarth
from unecho.studies.essenreiter1999 import wavefront_example as study

POSITIONS, PLACES = np.arange(-800, 801, 25.0), np.array([-500.0, 0, 350])


def measured(earth, times):
    line = study.reflection_line(earth, POSITIONS)
    stacks = [tr.automatic_stack(gather, np.arange(1350, 1800, 15)) for gather in line]
    velocities = [
        np.interp(t, line.times, stacks[np.searchsorted(POSITIONS, x)].velocities)
        for x, t in zip(PLACES, times, strict=True)
    ]
    return tr.wavefront_parameters(
        [s.samples for s in stacks], POSITIONS, line.times, (PLACES, times, velocities)
    )


def test_a_dipping_plane():
    dip, knots = np.radians(-12), np.linspace(-2500, 2500, 41)
    distances = (700 + PLACES * np.tan(dip)) * np.cos(dip)
    found = measured(
        CurvedEarth.marine(knots, [700 + knots * np.tan(dip)], [1500, 2000]), distances / 750
    )
    assert np.degrees(found.angle) == pytest.approx([-12] * 3, abs=0.3)
    assert found.nip_curvature == pytest.approx(1 / distances, rel=0.02)
    assert np.abs(found.normal_curvature).max() < 0.02 / distances.max()


def test_a_dome():
    times, exact = study.exact_wavefronts(600, 1500, PLACES)
    found = measured(study.dome(600, 1500), times)
    assert np.degrees(found.angle) == pytest.approx(np.degrees(exact.angle), abs=0.3)
    assert found.nip_curvature == pytest.approx(exact.nip_curvature, rel=0.02)
    assert found.normal_curvature == pytest.approx(exact.normal_curvature, rel=0.08)


def test_a_lone_gather_is_taken_to_be_over_level_layers(random):
    found = tr.wavefront_parameters(random.normal(size=(1, 400)), [0], study.TIMES, (0, 1.0, 1500))
    assert np.ravel(found) == pytest.approx([0, 1 / 750, 0])

import numpy as np
import pytest

from unecho import methods
from unecho import modeling as md
from unecho.core.scores import snr
from unecho.studies.essenreiter1999.flat_earths import seven_reflectors

TIMES, OFFSETS = 0.004 * np.arange(600), 25.0 * np.arange(1, 61)


@pytest.fixture(scope="module")
def fields():
    events = md.flat_layer_events(seven_reflectors(), OFFSETS, 2.4)
    return md.synthesise(events, TIMES, OFFSETS, md.ricker(20, 0.004))


def test_fk_demultiple_helps_at_far_offsets(fields):
    result = methods.fk_demultiple(fields.total, seven_reflectors().rms_velocities(TIMES))
    far = np.s_[25:, 280:]
    before, after = (
        snr(t.samples[far], fields.primaries.samples[far]) for t in (fields.total, result.kept)
    )
    assert after > before + 5

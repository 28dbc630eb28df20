import numpy as np
import pytest

from unecho import InputError, Traces
from unecho.core.scores import snr
from unecho.modeling import ricker
from unecho.modeling.events import draw
from unecho.transforms import fk_filter

OFFSETS = 10.0 * np.arange(-48, 48)


def plane_wave(slowness):
    taper = np.hanning(OFFSETS.size)
    return draw(0.6 + slowness * OFFSETS, taper, 0.004 * np.arange(300), ricker(20, 0.004))


@pytest.mark.parametrize(
    ("fan", "kept"), [((-1e-4, 4e-4), 1.5e-4), ((4e-4, np.inf), 7e-4), ((-np.inf, -1e-4), -4e-4)]
)
def test_a_fan_keeps_its_own_dip_whatever_the_order_of_the_traces(random, fan, kept):
    order = random.permutation(OFFSETS.size)
    gather = Traces(sum(map(plane_wave, (-4e-4, 1.5e-4, 7e-4))), 0.004, OFFSETS).select(order)
    assert snr(fk_filter(gather, *fan).samples, plane_wave(kept)[order]) > 25


def test_an_open_fan_changes_nothing_with_gaps_and_duplicates():
    gather = Traces(plane_wave(2e-4), 0.004, OFFSETS).select(np.r_[0:30, 40:96, 50])
    assert snr(fk_filter(gather, -np.inf, np.inf).samples, gather.samples) > 100
    with pytest.raises(InputError, match="four offsets"):
        fk_filter(gather.select(slice(3)), 0, 1)

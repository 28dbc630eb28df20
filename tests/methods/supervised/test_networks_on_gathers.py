import numpy as np
import pytest

from unecho import InputError, Line, Traces, methods
from unecho import modeling as md
from unecho.core.scores import snr
from unecho.studies.essenreiter1999.flat_earths import seven_reflectors, trial_velocities

TIMES, OFFSETS = 0.004 * np.arange(600), 25.0 * np.arange(1, 61)


@pytest.fixture(scope="module")
def fields():
    events = md.flat_layer_events(seven_reflectors(), OFFSETS, 2.4)
    return md.synthesise(events, TIMES, OFFSETS, md.ricker(20, 0.004))


def test_attributes_have_the_sizes_of_the_thesis_and_see_each_primarys_velocity(fields):
    gather = fields.primaries.select(slice(None, None, -1))
    full, compact = (
        f(gather, trial_velocities()) for f in (methods.full_attributes, methods.compact_attributes)
    )
    assert (full.shape, compact.shape) == ((600, 58), (600, 8))
    assert np.array_equal(full[:, :5].T, fields.primaries.samples[:5])
    assert np.array_equal(compact[100, :5], fields.primaries.samples[0, 98:103])
    times = seven_reflectors().two_way_times[2:5]
    assert compact[np.rint(times / 0.004).astype(int), 7] == pytest.approx(
        seven_reflectors().rms_velocities(times), rel=0.04
    )
    with pytest.raises(InputError, match="5 live traces"):
        methods.compact_attributes(gather.select(slice(3)), trial_velocities())


def test_a_target_oriented_network_learns_the_rule_of_its_own_zone(random):
    attributes = random.normal(size=(6, 200, 3))
    desired = attributes[..., 0] * np.where(np.arange(200) < 100, 1, -1)
    network = methods.AttributeNetwork(
        attributes[:4], desired[:4], target=np.arange(200) >= 100, seed=0
    )
    predicted = network.predict(attributes[4:])
    assert snr(predicted[:, 100:], desired[4:, 100:]) > 15
    assert not predicted[:, :100].any()


def test_each_offset_learns_its_own_rule_and_applies_it_to_new_gathers(random):
    shapes = random.normal(size=(2, 12))
    gathers = Line(random.normal(size=(60, 2, 2)) @ shapes, 0.016, [100, 200], np.arange(60))
    wanted = gathers.with_samples(gathers.samples * np.c_[[1, -3]])
    ensemble = methods.OffsetEnsemble(
        gathers.select(slice(50)), wanted.select(slice(50)), epochs=200, seed=0
    )
    assert ensemble.errors.shape == (2, 200)
    assert snr(ensemble.primaries(gathers).samples[50:], wanted.samples[50:]) > 15
    with pytest.raises(InputError, match="offsets of the first"):
        ensemble.primaries(Line.of([Traces(gathers.samples[0], 0.016, [100, 300])], [0]))

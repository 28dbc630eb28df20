from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from unecho import InputError, Line, UnechoWarning, methods
from unecho.core.scores import snr
from unecho.lab.interpreter import MapDesk, StrippingDesk
from unecho.methods import Labels
from unecho.modeling import ricker
from unecho.modeling.events import draw

TIMES, OFFSETS = 0.004 * np.arange(600), 50.0 * np.arange(1, 37)
VELOCITIES = np.arange(1400, 2800, 20)
# Time, velocity, amplitude and frequency of two primaries and two multiples, in order of time.
PLANTED = np.array(
    [(0.5, 1500, 1, 30), (1.0, 1500, -0.4, 30), (1.4, 2300, 0.3, 20), (1.8, 1700, 0.1, 25)]
)
IS_PRIMARY = np.array([True, False, True, False])
CMPS, DIP = 21, 1e-4


def planted(position, kept=slice(None)):
    return sum(
        draw(
            np.hypot(time + DIP * position, OFFSETS / velocity),
            size,
            TIMES,
            ricker(frequency, 0.004),
        )
        for time, velocity, size, frequency in PLANTED[kept]
    )


@pytest.fixture(scope="module")
def line():
    positions = 25.0 * (np.arange(CMPS) - CMPS // 2)
    noise = 0.01 * np.random.default_rng(0).standard_normal((CMPS, OFFSETS.size, TIMES.size))
    return Line([planted(x) for x in positions] + noise, 0.004, OFFSETS, positions)


@pytest.fixture
def events(line):
    return methods.pick_events(line, VELOCITIES)[0]


@pytest.fixture
def truth():
    return np.tile(IS_PRIMARY, CMPS)


def test_the_picker_finds_the_planted_events_and_no_others(events):
    assert len(events) == 4 * CMPS
    expected = np.tile(PLANTED, (CMPS, 1)).T
    assert events.times == pytest.approx(expected[0] + DIP * events.positions, abs=0.004)
    assert events.velocities == pytest.approx(expected[1], rel=0.01)
    assert np.median(events.wavelet[:, 0], axis=1) == pytest.approx(np.abs(expected[2]), rel=0.15)
    assert np.median(events.wavelet[:, 3], axis=1) == pytest.approx(
        np.pi * (expected[2] < 0), abs=0.4
    )
    assert np.median(events.wavefront[:, 0]) == pytest.approx(np.arcsin(1500 * DIP / 2), abs=0.005)
    assert events.patterns()[0].shape == (4 * CMPS, 65)
    assert "time" not in events.patterns("instantaneous", time=False)[1]


def test_picks_do_not_depend_on_scale_order_or_a_dead_gather(line, events, random):
    order, samples = random.permutation(OFFSETS.size), line.samples * 1e-9
    samples[0], samples[1, 3] = 0, np.nan
    again = methods.pick_events(
        Line(samples[:, order], 0.004, -OFFSETS[order], line.positions), VELOCITIES
    )[0]
    assert again.times == pytest.approx(events.times[4:], abs=0.002)
    assert np.isfinite(again.patterns()[0]).all()


@pytest.mark.parametrize("size", [0, 1])
def test_a_line_with_no_picks_says_so(line, random, size):
    with pytest.raises(InputError, match="No event was picked"):
        methods.pick_events(
            line.with_samples(size * random.normal(size=line.samples.shape)),
            VELOCITIES,
            threshold=0.5,
        )


def test_correlations_at_one_offset_are_pearsons(random):
    cube = random.normal(size=(50, 4, 1)) + 3
    assert methods.attribute_correlations(cube) == pytest.approx(np.corrcoef(cube[..., 0].T))
    apart = np.concatenate([cube, cube + 100 * np.arange(4)[:, None]], axis=2)
    assert methods.attribute_correlations(apart) == pytest.approx(np.corrcoef(cube[..., 0].T))


def test_the_velocity_rule(events, truth):
    assert np.array_equal(methods.velocity_rule(events), truth)


@pytest.mark.parametrize("attributes", ["instantaneous", "wavelet", "wavefront"])
def test_one_gathers_labels_name_the_map(events, truth, attributes):
    event_map = methods.EventMap(events, attributes, shape=(8, 8), steps=800, seed=0)
    labels = Labels().adding(np.arange(40, 44), IS_PRIMARY)
    assert np.mean(event_map.classify(labels) == truth) > 0.95
    assert np.mean(event_map.classify_in_two_passes(labels, families=2) == truth) > 0.9


def test_layer_stripping_takes_only_sure_events_in_its_window_and_yields_to_the_interpreter(events):
    stripping, labels = (
        methods.LayerStripping(events, seed=0),
        Labels().adding([0, 1, 80, 81], [1, 0, 1, 0]),
    )
    first = stripping.step(labels, until=9)
    assert np.flatnonzero(first.taught).tolist() == [0, 1, 80, 81]
    second = stripping.step(labels.adding(40, False, round=3), until=1.2)
    sure = (np.abs(first.outputs - 0.5) >= 0.3) & (events.times <= 1.2)
    assert np.array_equal(second.taught, sure | first.taught)
    third = stripping.step(labels.adding(40, False, round=3), until=1.2)
    assert np.flatnonzero(second.taught & (third.desired != second.desired)).tolist() == [40]


def test_classified_multiples_are_removed_and_the_primaries_stay(line, events):
    panel = methods.EventPanel(line[10], events.select(events.gathers == 10))
    assert snr(line.samples[10], planted(0, IS_PRIMARY)) < 9
    assert snr(panel.without_multiples(IS_PRIMARY).removed.samples, planted(0, ~IS_PRIMARY)) > 15
    assert not panel.without_multiples(np.ones(4, bool)).removed.samples.any()


@pytest.mark.parametrize(("primary", "missing"), [(True, "multiple"), (False, "primary")])
def test_labels_of_one_class_are_refused(events, primary, missing):
    labels = Labels().adding([0, 1], primary)
    with pytest.raises(InputError, match=f"name no {missing}"):
        methods.EventMap(events, shape=(3, 3), steps=20, seed=0).classify(labels)
    with pytest.raises(InputError, match=f"name no {missing}"):
        methods.LayerStripping(events, seed=0).step(labels)


@pytest.mark.parametrize(
    "text",
    [
        "# unecho labels format 1\nposition (m),time (s),velocity "
        "(m/s),label,round\n0.00,0.5000,1500.0,primary,1\n25.00,1.0025,1500.0,multiple,1\n",
        "Line 7\nTime (ms);Label;Position (km)\n505;P;0,0\n1000;M;0,03\n",
    ],
)
def test_labels_are_read_from_format_one_and_from_a_spreadsheet(events, tmp_path, text):
    (tmp_path / "a.csv").write_text(text)
    labels = Labels.read(tmp_path / "a.csv", events)
    assert (labels.events.tolist(), labels.primary.tolist()) == ([40, 45], [True, False])


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("0,0.75,1500,primary", "line 2: no event at 0 m and 0.75 s. The nearest"),
        ("9000,0.5,1500,primary", "no event at 9000 m"),
        ("0,0.5,2500,primary", "no event"),
        ("0,0.5,1500,ghost", "'ghost' is neither"),
    ],
)
def test_a_file_with_no_usable_label_is_refused(events, tmp_path, row, cause):
    (tmp_path / "a.csv").write_text(f"position,time,velocity,label\n{row}\n")
    with pytest.raises(InputError, match=cause):
        Labels.read(tmp_path / "a.csv", events)


def test_rows_that_match_no_event_are_named_and_survive_another_save(events, tmp_path):
    rows = "0,0.75,P,1\n0,0.5,P,1\n25,1.0025,M,1\n9000,0.5,M,2\n"
    (tmp_path / "a.csv").write_text(f"position,time,label,round\n{rows}")
    named = r"2 of the 4 labels: line 2 \(0 m, 0.75 s\), line 5 \(9000 m, 0.5 s\).*by chance"
    with pytest.warns(UnechoWarning, match=named):
        labels = Labels.read(tmp_path / "a.csv", events)
    assert labels.events.tolist() == [40, 45]

    desk = StrippingDesk(lambda: methods.LayerStripping(events, epochs=2, seed=1), labels, [0])
    desk.overrule(0, 1.42, "primary")
    desk.save(str(tmp_path / "b.csv"))
    with pytest.warns(UnechoWarning, match="2 of the 5 labels"):
        again = Labels.read(tmp_path / "b.csv", events)
    assert again.events.tolist() == [40, 45, 42]
    expected = [(0, 9000), (0.75, 0.5), (np.nan, np.nan), (True, False), (1, 2)]
    np.testing.assert_array_equal(again.unmatched, expected)


def test_a_class_that_is_lost_with_unmatched_rows_is_explained(events, tmp_path):
    (tmp_path / "a.csv").write_text("position,time,label\n0,0.5,P\n0,0.75,M\n")
    with pytest.warns(UnechoWarning):
        labels = Labels.read(tmp_path / "a.csv", events)
    with pytest.raises(InputError, match=r"no multiple.*match no event"):
        labels.both_classes(len(events))


def test_saved_cluster_names_reproduce_the_interactive_result(events, tmp_path):
    def trained(attributes):
        return methods.EventMap(events, attributes, shape=(6, 6), steps=400, seed=3)

    desk, file = MapDesk(trained("wavefront"), 4, 3, 400), str(tmp_path / "a.csv")
    desk.retrain("wavelet", True)
    desk.name_cluster(1, "primary")
    desk.name_cluster(2, "multiple")
    assert "-p attributes wavelet" in desk.save(file)
    assert np.array_equal(
        trained("wavelet").classify(Labels.read(file, events)), desk.map.classify(desk.labels)
    )
    with pytest.raises(InputError, match="exists"):
        MapDesk(desk.map, 4, 3, 400).save(file)
    assert "multiple" in Path(file).read_text()


def test_saved_corrections_reproduce_the_interactive_stripping(events, tmp_path):
    def start():
        return methods.LayerStripping(replace(events), epochs=20, seed=1)

    desk = StrippingDesk(start, Labels().adding([0, 1], [1, 0]), [0, 1.2, 2])
    desk.step()
    desk.overrule(0, 1.42, "primary")
    desk.step()
    assert "-p rounds 3" in desk.save(str(tmp_path / "a.csv"))
    batch, labels = start(), Labels.read(tmp_path / "a.csv", events)
    assert labels.events.tolist() == [0, 1, 42]
    outputs = [batch.step(labels, until).outputs for until in (0, 1.2, 2)]
    assert np.array_equal(outputs, [one.outputs for one in desk.stripping.rounds])

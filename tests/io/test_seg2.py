import numpy as np
import pytest

from builders import patch, seg2
from unecho import InputError, UnechoWarning, read, write


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("kind", ["i2", "i4", "f4", "f8"])
def test_samples_times_and_offsets(tmp_path, random, order, kind):
    samples = random.integers(-999, 999, (3, 50))
    path = seg2(
        tmp_path / "a.sgy",
        samples,
        order,
        kind,
        "FEET",
        SAMPLE_INTERVAL=6.25e-5,
        DELAY=-0.0105,
        DESCALING_FACTOR=0.5,
        SOURCE_LOCATION=5,
        RECEIVER_LOCATION=[0, 7.5, 15],
    )
    traces = read(path)
    np.testing.assert_array_equal(traces.samples, samples / 2)
    np.testing.assert_allclose(traces.offsets, 0.3048 * np.array([-5, 2.5, 10]))
    assert (traces.dt, traces.t0) == (6.25e-5, -0.0105)


def test_a_file_cut_anywhere_is_refused(tmp_path):
    path = seg2(tmp_path / "a.dat", np.ones((2, 20)), SAMPLE_INTERVAL=0.001)
    content = path.read_bytes()
    for size in range(4, len(content), 7):
        path.write_bytes(content[:size])
        with pytest.raises(InputError, match="truncated"):
            read(path)


def shot(tmp_path, **keywords):
    return seg2(tmp_path / "a", np.ones((3, 4)), SAMPLE_INTERVAL=0.001, **keywords)


def test_no_offsets_are_invented(tmp_path):
    with pytest.warns(UnechoWarning, match="no SOURCE_LOCATION"):
        assert not read(shot(tmp_path, RECEIVER_LOCATION=[5, 6, 7])).offsets.any()


@pytest.mark.parametrize(
    ("source", "distances"), [("3 0 0", [5, 73**0.5, 153**0.5]), ("0", [4, 8, 12])]
)
def test_a_downhole_survey_has_its_depths(tmp_path, source, distances):
    depths = [f"0 0 {z}" for z in (-4, -8, -12)]
    traces = read(shot(tmp_path, SOURCE_LOCATION=source, RECEIVER_LOCATION=depths))
    assert traces.offsets == pytest.approx(distances)


def test_kinds_and_numbers_reach_the_headers(tmp_path):
    kinds = ["SEISMIC_DATA", "DEAD", "TEST_DATA"]
    header = read(shot(tmp_path, TRACE_TYPE=kinds, CHANNEL_NUMBER=[4, 5, 9], CDP_NUMBER=7)).headers
    assert header[["trid", "tracf", "cdp"]].tolist() == [(1, 4, 7), (2, 5, 7), (-1, 9, 7)]


def test_the_declared_terminator_ends_a_string(tmp_path):
    path = shot(tmp_path)
    path.write_bytes(path.read_bytes().replace(b"0.001\0", b"0.001;"))
    patch(path, 9, b";")
    assert read(path).dt == 0.001


def test_a_known_recorders_positive_delay_is_a_pre_trigger(tmp_path):
    path = shot(tmp_path, DELAY=0.05, general={"INSTRUMENT": "SUMMIT X One"})
    with pytest.warns(UnechoWarning, match="pre-trigger"):
        assert read(path).t0 == -0.05
    assert read(path, t0=0.05).t0 == read(shot(tmp_path, DELAY=0.05)).t0 == 0.05


def test_unequal_delays_survive_writing(tmp_path):
    write(tmp_path / "b.sgy", read(shot(tmp_path, DELAY=[-0.002, 0, -0.001])))
    again = read(tmp_path / "b.sgy")
    assert (again.t0, again.samples[:2].tolist()) == (
        -0.002,
        [[1, 1, 1, 1, 0, 0], [0, 0, 1, 1, 1, 1]],
    )


def test_an_auxiliary_trace_does_not_hide_a_pre_trigger(tmp_path):
    kinds = ["UPHOLE", "SEISMIC_DATA", "SEISMIC_DATA"]
    path = shot(tmp_path, TRACE_TYPE=kinds, DELAY=[0, 0.05, 0.05], general={"INSTRUMENT": "SUMMIT"})
    with pytest.warns(UnechoWarning, match="pre-trigger"):
        assert read(path).times[[0, -1]] == pytest.approx([-0.05, -0.047])

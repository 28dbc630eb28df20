import numpy as np
import pytest

from builders import seg2
from unecho import InputError, read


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

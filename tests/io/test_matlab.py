import h5py
import numpy as np
import pytest

from unecho import InputError
from unecho.io import matlab

ALONG = 30.0 * (np.arange(24) - 9.5)


def write(path, **changes):
    samples = np.random.default_rng(0).normal(size=(24, 50))
    variables = {"data": samples, "dt": [[0.004]], "offset": np.hypot(ALONG, 150).round()[:, None]}
    with h5py.File(path, "w", userblock_size=512) as file:  # MATLAB's own header comes first.
        for name, value in (variables | changes).items():
            if value is not None:
                file[name] = value
    return samples


def test_distances_from_a_source_off_the_line_become_offsets_along_it(tmp_path):
    samples = write(tmp_path / "shot.mat")
    shot = matlab.read_shot(tmp_path / "shot.mat")
    np.testing.assert_allclose(shot.offsets, ALONG, atol=1)
    np.testing.assert_allclose(shot.samples, samples, rtol=1e-6)
    assert shot.dt == 0.004


def test_signed_offsets_are_kept_and_the_user_may_give_units_and_interval(tmp_path):
    write(tmp_path / "shot.mat", offset=ALONG, dt=None)
    shot = matlab.read_shot(tmp_path / "shot.mat", dt=0.002, units="ft")
    np.testing.assert_allclose(shot.offsets, 0.3048 * ALONG)
    assert shot.dt == 0.002


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"data": None}, "named data"),
        ({"offset": np.zeros(24)}, "regular, straight"),
        ({"offset": np.random.default_rng(0).uniform(0, 900, 24)}, "regular, straight"),
        ({"offset": ALONG[:20]}, "a row for each"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, changes, cause):
    write(tmp_path / "shot.mat", **changes)
    with pytest.raises(InputError, match=cause):
        matlab.read_shot(tmp_path / "shot.mat")


def test_another_kind_of_file_is_refused(tmp_path):
    (tmp_path / "shot.mat").write_text("no traces")
    with pytest.raises(InputError, match=r"version 7\.3"):
        matlab.read_shot(tmp_path / "shot.mat")


def test_the_public_shot_is_a_split_spread_at_30_m(field):
    shot = matlab.read_shot(field("land/yuan/Raw_data.mat"))
    assert shot.samples.shape == (288, 1250)
    np.testing.assert_allclose(shot.offsets, 30 * (np.arange(288) - 143.5), atol=1)

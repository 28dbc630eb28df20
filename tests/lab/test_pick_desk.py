import numpy as np
import pytest

from unecho import InputError
from unecho.io.tables.own_picks import read_own_picks
from unecho.lab.pick_desk import PickDesk
from unecho.methods import pick_survey
from unecho.studies.enescu.chain import stand_in_survey


def test_corrections_are_saved_as_a_habit_and_no_other_file_is_written_over(tmp_path):
    shots = [shot.traces for shot in stand_in_survey(0)]
    picks = pick_survey(shots).picks
    desk, file = PickDesk(shots, picks), str(tmp_path / "own.csv")
    desk.move(shot=2, first=1, traces=3, shift=2.0)
    desk.delete(shot=2, first=24, traces=5)
    desk.interpolate(shot=2, first=10, traces=1)
    desk.save_corrected(file=file)
    saved = read_own_picks(file, picks, 1.0)
    assert np.flatnonzero(np.isfinite(saved)).tolist() == list(range(24, 47))
    assert saved[24:28] - picks.times[24:28] == pytest.approx([0.002] * 3 + [0], abs=1e-6)
    assert saved[33] == pytest.approx(saved[[32, 34]].mean(), abs=1e-6)
    desk.save(file=file)
    with pytest.raises(InputError, match="exists"):
        PickDesk(shots, picks).save(file=file)

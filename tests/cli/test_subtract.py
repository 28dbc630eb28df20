from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from builders import segy
from unecho import read, write
from unecho.core.scores import snr
from unecho.studies.keating2015.drifting import drifting_gather


def test_subtract_matches_each_gather_of_an_unsorted_file(cli, random):
    cases, order = [drifting_gather(seed, 64, 700) for seed in (10, 11)], random.permutation(128)
    words = {
        "fldr": np.repeat([1, 2], 64)[order],
        "offset": np.tile(25 * np.arange(1, 65), 2)[order],
    }
    data, wanted, prediction = (
        np.vstack([x.samples for x in parts])[order] for parts in zip(*cases, strict=True)
    )
    segy(Path("d.sgy"), data, **words)
    segy(Path("p.sgy"), prediction, **words)
    assert cli("subtract", "d.sgy", "p.sgy", "o.su", "--removed", "r.su")[::2] == (0, "")
    assert snr(read("o.su").samples, wanted) > 16
    assert snr(read("o.su").samples + read("r.su").samples, data) > 100
    assert cli("subtract", "d.sgy", "p.sgy", "p.sgy")[0] == 2


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda t: t.select(np.arange(7)), "number of traces: 8 in d.su and 7 in p.su"),
        (lambda t: replace(t, samples=t.samples[:, :99]), "number of samples"),
        (lambda t: replace(t, dt=0.002), "sample interval"),
        (lambda t: replace(t, t0=0.1), "start time"),
        (
            lambda t: replace(t, offsets=t.offsets + 9 * (np.arange(8) > 3)),
            "offset (m), first at trace 5",
        ),
    ],
)
def test_subtract_names_a_difference_in_geometry(cli, change, named):
    data = drifting_gather(0, 8, 100).data
    write("d.su", data)
    write("p.su", change(data))
    status, _, error = cli("subtract", "d.su", "p.su", "o.su")
    assert (status, named in error, Path("o.su").exists()) == (2, True, False)

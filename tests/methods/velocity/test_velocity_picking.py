import numpy as np
import pytest

import unecho
from unecho import InputError, Line, Traces
from unecho.core.scores import snr
from unecho.io.held import HeldTraces
from unecho.io.line_layout import cmp_gathers
from unecho.io.velocity import read_velocities
from unecho.lab.velocity_desk import VelocityDesk
from unecho.methods import demultiple, line_velocities, pick_velocities, stack_line
from unecho.methods.velocity.along_line import _smoothed
from unecho.methods.velocity.picking import VelocityPicks, lacks_nmo
from unecho.modeling import add_noise, ricker
from unecho.modeling.events import draw
from unecho.studies.field_checks import public_gather
from unecho.studies.marine import earth_of, marine_gather
from unecho.training import field_files
from unecho.transforms import nmo

TIMES = 0.004 * np.arange(600)
OFFSETS = 100 + 50.0 * np.arange(40)
INTERCEPTS = np.array([0.45, 0.8, 1.15, 1.55, 2.0])
VELOCITIES = np.array([1500.0, 1680, 1850, 2040, 2250])


def hyperbolas(multiples=3.0):
    """Exact hyperbolas, with water-layer multiples so many times as strong as their primaries."""
    bounces = np.arange(4)[:, None]
    times = INTERCEPTS + bounces * INTERCEPTS[0]
    squares = (VELOCITIES**2 * INTERCEPTS + bounces * 1500.0**2 * INTERCEPTS[0]) / times
    sizes = np.array([1, 0.2, -0.2, 0.2, 0.2]) * np.where(bounces, multiples * (-0.7) ** bounces, 1)
    arrivals = np.sqrt(times.reshape(-1, 1) ** 2 + OFFSETS**2 / squares.reshape(-1, 1))
    return draw(arrivals, sizes.reshape(-1, 1), TIMES, ricker(25, 0.004))


def test_picks_follow_weak_primaries_among_stronger_multiples(random):
    picks = pick_velocities(Traces(add_noise(hyperbolas(), 10, random), 0.004, OFFSETS))
    assert picks.at(INTERCEPTS) == pytest.approx(VELOCITIES, rel=0.01)
    sure = picks.times[picks.confidence > 0.2]
    assert sure == pytest.approx(INTERCEPTS, abs=0.012)


def test_picks_do_not_depend_on_scale_sign_or_order(random):
    gather = Traces(hyperbolas(), 0.004, OFFSETS)
    other = Traces(-1e-8 * gather.samples, 0.004, -OFFSETS).select(random.permutation(40))
    assert pick_velocities(other).at(TIMES) == pytest.approx(
        pick_velocities(gather).at(TIMES), 1e-3
    )


@pytest.mark.parametrize("seed", [3000, 3001, 3002])
def test_a_raw_gather_is_noticed_picked_and_demultipled(seed):
    case = marine_gather(seed, traces=48, samples=700)
    true = earth_of(seed, samples=700).rms_velocities(case.raw.times)
    assert lacks_nmo(case.raw)
    assert not lacks_nmo(case.data)
    truth = nmo(case.raw_primaries, true, stretch=0.4).samples
    automatic = demultiple(case.raw)
    ours, best = (
        snr(nmo(result.kept, true, stretch=0.4).samples, truth)
        for result in (automatic, demultiple(case.raw, velocities=true))
    )
    assert "velocities were picked" in automatic.remarks[0]
    assert ours > best - 2.5


def test_noise_gets_no_confidence(random):
    picks = pick_velocities(Traces(random.normal(size=(40, 600)), 0.004, OFFSETS))
    assert picks.confidence.max() < 0.3


def test_a_thin_gather_is_refused():
    with pytest.raises(InputError, match="5 offsets"):
        pick_velocities(Traces(hyperbolas()[:3], 0.004, OFFSETS[:3]))


@pytest.mark.parametrize(
    ("name", "times"),
    [("marine/viking_small.segy", (0.8, 1.9)), ("marine/cdp601to610", (0.5, 3.5))],
)
@pytest.mark.filterwarnings("ignore::unecho.UnechoWarning")
def test_field_picks_are_near_the_model_picked_trend(field, name, times):
    inside = np.linspace(*times, 10)
    for picks in line_velocities(unecho.read(field(name))).picks:
        errors = picks.at(inside) / field_files.stacking_velocities(name, inside) - 1
        assert np.abs(errors).mean() < 0.035


@pytest.mark.parametrize("name", field_files.MARINE)
def test_a_field_gather_is_told_before_and_after_nmo(field, name):
    field(name)
    assert not lacks_nmo(public_gather(name))
    assert lacks_nmo(field_files.gathers_of(name)[0]) == (name != "marine/gom_cdp_nmo.su")


def test_a_stray_pick_is_overruled_by_its_neighbours_and_a_trend_is_not():
    speeds = [2000.0, 2040, 2080, 2600, 2160, 2200, 2240]
    picks = _smoothed([VelocityPicks(np.ones(1), np.array([v]), np.ones(1)) for v in speeds])
    assert [p.velocities[0] for p in picks[1:3]] == speeds[1:3]
    assert picks[3].velocities[0] == pytest.approx(2120, rel=0.025)
    assert picks[3].confidence[0] == 0


@pytest.fixture(scope="module")
def flat_line():
    return Line(np.tile(hyperbolas(0), (24, 1, 1)), 0.004, OFFSETS, 50.0 * np.arange(24))


def test_shots_are_binned_as_a_stacking_chart_says(flat_line):
    held = HeldTraces(flat_line)
    groups = cmp_gathers(held).groups
    midpoints = (flat_line.positions[:, None] + flat_line.offsets / 2).ravel()
    assert [set(midpoints[members]) for members in groups] == [{x} for x in np.unique(midpoints)]


def test_the_stack_of_flat_layers_is_their_zero_offset_trace(flat_line):
    stack = stack_line(flat_line)
    ideal = draw(INTERCEPTS[:, None], [[1], [0.2], [-0.2], [0.2], [0.2]], TIMES, ricker(25, 0.004))
    assert snr(stack_line(flat_line, stretch=0.15).samples[40], ideal[0]) > 15
    assert stack.headers["nhs"].sum() == 24 * 40
    assert np.array_equal(stack.headers["cdp"], np.arange(len(stack)) + 1)


def test_corrected_picks_are_saved_and_no_other_file_is_written_over(flat_line, tmp_path):
    desk = VelocityDesk(HeldTraces(flat_line).traces, line_velocities(flat_line))
    desk.set_pick(place=2, time=1.15, velocity=1999)
    desk.delete_pick(place=2, time=0.8)
    desk.save(tmp_path / "v.csv")
    times, velocities = read_velocities(tmp_path / "v.csv").functions[1]
    assert velocities[np.abs(times - 1.15) < 0.03].tolist() == [1999]
    assert np.abs(times - 0.8).min() > 0.1
    (tmp_path / "mine.csv").write_text("mine")
    with pytest.raises(InputError, match="exists"):
        desk.save(tmp_path / "mine.csv")

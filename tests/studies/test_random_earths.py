"""Chapter 4 of Lira Fontes: its earths, preparation, trainings, rival and measures."""

from dataclasses import replace

import numpy as np
import pytest

from unecho.core.errors import InputError
from unecho.core.scores import correlation, snr
from unecho.methods.supervised.panel_network import Example, PanelNetwork
from unecho.networks.training import Schedule
from unecho.studies.fontes2024 import comparisons, outcomes, random_earths, trainings
from unecho.studies.fontes2024.outcomes import Outcome, Recipe
from unecho.studies.fontes2024.preparation import NO_CLIP, Preparation
from unecho.studies.fontes2024.random_earths import SURVEYS, Earth
from unecho.studies.fontes2024.velocity_mute import Mute

SETUP = trainings.setup("smoke", seed=0, width=2, epochs=1, steps=2)


@pytest.mark.parametrize("layers", [3, 5, 8, 12])
def test_every_earth_has_strong_coefficients_of_both_signs(layers):
    drawn = np.array([Earth(layers, seed).model.reflection_coefficients for seed in range(20)])
    assert (drawn.min(axis=1) < 0).all()
    assert (drawn.max(axis=1) > 0).all()
    assert np.abs(drawn).min() >= 0.2
    assert len(np.unique(drawn[:, 0])) == 20


def test_three_layers_have_two_multiples_of_which_one_is_nearly_on_a_primary():
    for seed in range(20):
        first, second = Earth(3, seed).model.two_way_times
        assert 0 < 2 * first - second < 1 / SURVEYS["standard"].frequency


def test_a_multiple_is_minus_the_square_of_its_primary_at_twice_the_time():
    survey, earth = SURVEYS["paper"], Earth(3, 1)
    multiples = random_earths.shot(survey, earth)[1].samples[0]
    for time, size in zip(
        earth.model.two_way_times, earth.model.reflection_coefficients, strict=True
    ):
        peak = multiples[np.abs(survey.times - 2 * time).argmin()]
        assert peak == pytest.approx(-(size**2), rel=0.1)


def test_velocities_are_dixs_at_the_interfaces_and_keep_rising_below():
    earth = Earth(5, 0)
    times = earth.model.two_way_times
    assert earth.velocities(times) == pytest.approx(earth.model.rms_velocities(times))
    assert earth.velocities(times[-1:] + 1) > earth.velocities(times[-1:])


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Earth(2, 0), "number of layers"),
        (lambda: Earth(13, 0), "at most 12"),
        (lambda: Earth(3, 0, 0), "polarity"),
        (lambda: trainings.network(SETUP, stage=4), "stage"),
        (lambda: trainings.network(SETUP, earths=()), "earths"),
        (lambda: trainings.network(SETUP, "elliptic"), "workflow"),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


def test_the_preparation_loses_only_the_strongest_hundredth():
    panel = np.random.default_rng(0).normal(5, 3, (100, 200))
    preparation = Preparation.of(panel)
    image = preparation.apply(panel)
    changed = ~np.isclose(preparation.undo(image), panel, atol=1e-4)
    assert changed.mean() == pytest.approx(0.01, abs=0.001)
    assert (np.abs(image[changed]) == 1).all()
    assert np.median(image) == pytest.approx(0, abs=1e-6)
    whole = Preparation.of(panel, NO_CLIP)
    assert whole.undo(whole.apply(panel)) == pytest.approx(panel, abs=1e-4)


@pytest.mark.parametrize("kind", ["hyperbolic", "sparse", "parabolic"])
def test_an_unclipped_label_models_the_multiples_in_either_polarity(kind):
    perfect = outcomes.perfect(replace(SETUP, percentile=NO_CLIP), kind, Earth(3, 0, -1))
    assert snr(perfect.predicted.samples, perfect.multiples.samples) > 15


def test_the_tuned_mute_works_on_an_earth_that_it_was_not_tuned_on():
    muted = outcomes.muted(SETUP, SETUP.earth(random_earths.UNSEEN))
    assert muted.direct_snr > muted.input_snr + 6


def test_a_mute_that_takes_everything_models_the_panel_of_its_kind():
    survey, earth = SETUP.survey, SETUP.earth(3)
    taken = Mute(cut=-1, taper=0.1, kind="hyperbolic").multiples(survey, earth)

    def whole(channels):
        return random_earths.panels(survey, earth, channels, "hyperbolic")["data"]

    expected = random_earths.to_shot(survey, earth, "hyperbolic", whole)
    assert snr(taken.samples, expected.samples) > 80


def test_measures_recover_the_shares_of_a_known_mixture():
    shot, multiples = random_earths.shot(SETUP.survey, Earth(8, 0))
    mixture = 0.6 * multiples.samples + 0.1 * (shot.samples - multiples.samples)
    outcome = Outcome(shot, multiples, shot.with_samples(mixture))
    shares = outcome.near_amplitude, outcome.far_amplitude, outcome.remnant
    assert shares == pytest.approx((0.6, 0.6, 0.1), abs=1e-4)


def test_negated_windows_stop_a_network_from_going_by_sign():
    image = np.abs(np.random.default_rng(0).normal(0, 0.3, (1, 64, 128))).astype(np.float32)

    def reversed_score(both_signs):
        trained = PanelNetwork.trained(
            lambda _: Example(image, image / 2),
            1,
            Schedule(1, 60, rate=0.03),
            width=3,
            batch=4,
            both_signs=both_signs,
        )
        return snr(trained.predict(-image), -image / 2)

    assert reversed_score(True) > reversed_score(False) + 3


def test_every_choice_of_earths_gets_the_same_steps_and_the_seed_changes_the_weights():
    def weights(setup, earths):
        return trainings.network(setup, earths=earths).arrays

    one, three = weights(SETUP, (3,)), weights(SETUP, (3, 5, 8))
    counter = "weights/centre.2.num_batches_tracked"
    assert one[counter] == three[counter] == trainings.STAGES * SETUP.steps
    other = weights(replace(SETUP, seed=1), (3,))
    assert abs(correlation(one["weights/centre.0.weight"], other["weights/centre.0.weight"])) < 0.1


def test_a_prediction_reverses_with_its_earth_though_one_pass_does_not():
    recipe, earths = Recipe(SETUP, "bridge 1"), (SETUP.earth(6), SETUP.earth(6, -1))
    given, opposite = (recipe.predict(earth).predicted.samples for earth in earths)
    assert given.any()
    assert np.array_equal(given, -opposite)
    given, opposite = (recipe.one_pass(earth).predicted.samples for earth in earths)
    assert not np.allclose(given, -opposite)


@pytest.mark.parametrize("tapered", [True, False])
def test_windows_that_are_not_moved_leave_no_footprint(tapered):
    still, moved = (
        comparisons.window_footprint(Recipe(SETUP), SETUP.earth(8), shift, tapered=tapered)
        for shift in (0, 16)
    )
    assert still < -200 < moved

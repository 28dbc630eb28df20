"""What the notebook on Lira Fontes's chapter 3 says of a panel's preparation."""

import numpy as np

from unecho.networks import patches
from unecho.studies.fontes2024 import radon_examples
from unecho.studies.fontes2024.preparation import NO_CLIP, Preparation


def test_without_the_clip_a_panel_survives_preparation_and_windows(random):
    panel = 3 + 50 * random.normal(size=(96, 150))
    preparation = Preparation.of(panel, NO_CLIP)
    blended = patches.through_windows(preparation.apply(panel)[None], lambda windows: windows)
    np.testing.assert_allclose(preparation.undo(blended[0]), panel, atol=1e-3)


def test_the_standardisation_cancels(random):
    panel = 3 + 50 * random.exponential(size=(96, 150))
    centred = panel - np.median(panel)
    expected = np.clip(centred / np.percentile(np.abs(centred), 99), -1, 1)
    np.testing.assert_allclose(Preparation.of(panel).apply(panel), expected, atol=1e-5)


def test_a_panel_of_the_thesis_has_165_windows():
    assert len(patches.corners((192, 1088))) == 165


def test_the_ground_roll_is_all_that_the_label_lacks():
    offsets = radon_examples.offsets(24)
    noisy = radon_examples.lines_and_parabolas(offsets, 25)
    roll = noisy.samples - radon_examples.parabolas_alone(offsets, 25).samples
    assert np.abs(roll[0, noisy.times < 0.4]).max() > 1
    assert np.abs(roll[0, noisy.times > 0.4]).max() < 1e-4

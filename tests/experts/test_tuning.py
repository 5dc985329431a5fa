import numpy as np
import pytest

from g2p_fst.experts.calibration import Calibration
from g2p_fst.experts.storage import DEFAULT_WEIGHTS
from g2p_fst.experts.tuning import calibrate, fit_weights

WORDS, RIVALS = 4_000, 4
OWNERS = np.repeat(np.arange(WORDS), RIVALS)


def drawn(costs, rng):
    """One right candidate a word, with chances in proportion to exp(-cost)."""
    return np.eye(RIVALS, dtype=bool)[(rng.gumbel(size=costs.shape) - costs).argmax(1)]


def test_planted_weights_are_recovered():
    rng, planted = np.random.default_rng(0), {"ngram": 0.6, "reversed": 0.0, "tagger": 0.35}
    costs = {name: rng.exponential(3, (WORDS, RIVALS)) for name in planted}
    right = drawn(sum(planted[name] * own for name, own in costs.items()), rng)
    weights = fit_weights(OWNERS, {name: own.ravel() for name, own in costs.items()}, right.ravel())
    assert weights == pytest.approx(DEFAULT_WEIGHTS | planted, abs=0.05)


def test_a_grammars_costs_keep_half_their_weight_even_if_they_predict_nothing():
    rng = np.random.default_rng(0)
    right = drawn(np.zeros((WORDS, RIVALS)), rng).ravel()
    assert fit_weights(OWNERS, {"syllables": rng.exponential(3, len(OWNERS))}, right)["syllables"] == 0.5


def test_weights_stay_if_no_candidate_is_right():
    assert fit_weights(OWNERS, {"ngram": np.ones(len(OWNERS))}, np.zeros(len(OWNERS), bool)) == DEFAULT_WEIGHTS


@pytest.mark.parametrize("sharpness", [0.7, 1.5])
def test_calibration_finds_a_planted_sharpness_and_coverage(sharpness):
    rng = np.random.default_rng(0)
    costs = np.sort(rng.exponential(4, (WORDS, RIVALS)))
    right = drawn(sharpness * costs, rng) & (rng.random((WORDS, 1)) < 0.92)
    calibration = calibrate(OWNERS, costs.ravel(), right.ravel())
    masses = np.exp(-sharpness * costs)
    chances = calibration.probabilities(OWNERS, costs.ravel())[::RIVALS]
    assert np.abs(chances - 0.92 * masses[:, 0] / masses.sum(1)).mean() < 0.02


def test_the_first_candidate_gets_its_twins_share_and_the_order_stays():
    words, shares = np.array([0, 0, 0, 1, 2, 2]), np.array([0.5, 0.3, 0.2, 1, 0.6, 0.4])
    twins = np.array([False, True, False, False, False, False])
    assert Calibration().probabilities(words, -np.log(shares), twins) == pytest.approx([0.8, 0.12, 0.08, 1, 0.6, 0.4])


def test_calibration_finds_how_often_a_lexicon_lists_the_first_beside_a_rival():
    rng = np.random.default_rng(0)
    costs = np.sort(rng.exponential(2, (WORDS, RIVALS)))
    right = drawn(costs, rng)
    right[:, 0] |= rng.random(WORDS) < 0.4
    chances = calibrate(OWNERS, costs.ravel(), right.ravel()).probabilities(OWNERS, costs.ravel()).reshape(costs.shape)
    share = np.exp(-costs[:, 0]) / np.exp(-costs).sum(1)
    assert np.abs(chances[:, 0] - (share + 0.4 * (1 - share))).mean() < 0.02
    assert (np.diff(chances) <= 0).all() and (chances.sum(1) <= 1).all()

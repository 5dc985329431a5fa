import pytest
from scipy.stats import binomtest

from g2p_fst.evaluation.statistics import mcnemar, wilson_interval


@pytest.mark.parametrize(("errors", "words"), [(0, 1), (1, 1), (0, 50), (7, 50), (2_500, 12_000)])
def test_the_interval_is_scipys(errors, words):
    expected = binomtest(errors, words).proportion_ci(method="wilson")
    assert wilson_interval(errors, words) == pytest.approx([100 * bound for bound in expected], abs=0.006)


@pytest.mark.parametrize(("first", "second"), [(0, 1), (5, 5), (1, 9), (40, 22), (3_000, 3_200)])
def test_the_p_value_is_scipys(first, second):
    assert mcnemar(first, second) == pytest.approx(binomtest(first, first + second).pvalue)


def test_systems_that_never_differ_have_a_p_of_one():
    assert mcnemar(0, 0) == 1

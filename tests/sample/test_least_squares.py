import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tslit.sample.least_squares import (
    gram_schmidt,
    independent_columns,
    lagged,
    least_squares,
    triangular_factor,
)


@given(st.integers(0, 99), st.integers(1, 5))
def test_both_factorisations_and_the_regression_agree_with_dense_algebra(seed, m):
    Z = np.random.default_rng(seed).normal(size=(12, m + 1))
    X, y, R = Z[:, :m], Z[:, m], np.linalg.cholesky(Z.T @ Z).T
    assert_allclose([triangular_factor(Z), gram_schmidt(Z.T.copy())], [R, R], atol=1e-12)
    b, e, inverse = least_squares(X, y)
    assert_allclose(b, np.linalg.lstsq(X, y)[0])
    assert_allclose(X.T @ e, 0, atol=1e-12)
    assert_allclose(inverse, np.linalg.inv(X.T @ X))


def test_redundant_columns_are_found_even_with_too_few_rows():
    assert independent_columns(np.array([[0.0, 1, 2, 0, 5], [0, 1, 2, 1, 7]])) == [1, 3]


def test_lags_of_a_series_and_of_a_table():
    assert lagged(np.arange(5.0), 2, 3).tolist() == [[2, 1], [3, 2]]
    assert lagged(np.arange(6.0).reshape(3, 2), 2, 2).tolist() == [[2, 3, 0, 1]]

"""The ARMA likelihood and its gradient, for given coefficients."""

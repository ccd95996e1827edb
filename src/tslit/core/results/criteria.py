"""Information criteria."""

import math

CRITERIA = {"aic": "AIC", "aicc": "AICc", "bic": "BIC", "hqic": "HQIC"}


def criteria(loglik: float, M: int, T: int) -> dict[str, float]:
    """Each criterion for M parameters and T observations. One that the sample is too small for is infinite."""
    deviance = -2 * loglik
    return {
        "aic": deviance + 2 * M,
        "aicc": deviance + 2 * M + 2 * M * (M + 1) / (T - M - 1) if T > M + 1 else math.inf,
        "bic": deviance + M * math.log(T),
        "hqic": deviance + 2 * M * math.log(math.log(T)) if T > 1 else math.inf,
    }

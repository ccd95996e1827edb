"""The search for the maximum of the likelihood, and the standard errors there."""

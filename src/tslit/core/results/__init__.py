"""What every method returns: estimates, tests and forecast distributions."""

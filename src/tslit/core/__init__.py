"""What every package shares: errors, checks, compilation, input, dates and results."""

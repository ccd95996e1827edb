"""Choosing, comparing and averaging over orders."""

"""Functions whose result is an array."""

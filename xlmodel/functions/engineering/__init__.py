"""Engineering: units, number bases, complex numbers and special functions."""

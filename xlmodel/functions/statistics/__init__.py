"""Statistics: describing samples, fitting lines, distributions and tests."""

"""The arithmetic, a module to a sheet."""

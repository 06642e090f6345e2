"""Cells in and out: addresses, values, and the readers and writers of files."""

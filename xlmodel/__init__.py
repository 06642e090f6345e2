"""Verify, batch and write back Excel models."""

__version__ = "0.1.0"

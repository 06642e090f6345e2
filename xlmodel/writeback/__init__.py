"""Filled copies of workbooks, and the builders of live ones."""

"""Comparing witnesses, root causes, the audit and reports."""

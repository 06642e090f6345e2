"""Ports whose workbook is laid out from a declaration: an inputs dataclass and blocks of outputs."""

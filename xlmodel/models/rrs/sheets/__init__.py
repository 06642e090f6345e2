"""The arithmetic of the RRS workbook, a module per sheet."""

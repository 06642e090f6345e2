"""Where the chain's results sit in the workbook, a module per sheet or two."""

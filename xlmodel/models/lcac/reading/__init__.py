"""From a workbook of any version to inputs: its layout, its entries, its factors and its quirks."""

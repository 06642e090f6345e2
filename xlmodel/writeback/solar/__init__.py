"""The live workbook of the solar model."""

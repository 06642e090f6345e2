"""The live workbook of the substitution model."""

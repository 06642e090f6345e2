"""The live workbook of the stabilization model."""

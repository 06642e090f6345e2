"""The live RRS workbook, a module per sheet. Formulas know the inputs by the names of `RrsInputs`."""

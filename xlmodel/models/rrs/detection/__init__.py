"""What a workbook's stored values show about its inputs and its formulas."""

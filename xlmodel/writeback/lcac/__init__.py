"""A live LCAC workbook that follows the guide's method."""

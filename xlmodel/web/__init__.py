"""The web page: the abatement curve of an LCAC workbook, and the verification of any other."""

"""The Levelized Cost of Avoided CO2e (LCAC) workbook, by LBNL and UC Davis."""

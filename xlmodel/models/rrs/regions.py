"""The regions of an RRS workbook, in the order of every table."""

MAIN_REGIONS = ("OECD90", "Eastern Europe", "Asia (Sans Japan)", "Middle East and Africa", "Latin America")
REGIONS = ("World", *MAIN_REGIONS, "China", "India", "EU", "USA")

"""Changing cells in an xlsx or xlsm file, a module per part. Other parts are copied as they are."""

"""Excel's operators and functions, a family per file."""

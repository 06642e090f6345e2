"""Project Drawdown's Reduction and Replacement Solutions (RRS) model."""

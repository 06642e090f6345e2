"""Holding emissions level with trendlines of technologies, and what they cost as they are learnt."""

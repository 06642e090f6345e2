"""ScenarioRecord: listing, loading and saving scenarios."""

"""Order of evaluation, references, recalculation and the scenario axis."""

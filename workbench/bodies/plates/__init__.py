"""Cracks in flat plates."""

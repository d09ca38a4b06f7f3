"""Finite-element models (extra `fe`). They write the tables in data/computed."""

"""Failure assessment: curves, margins, tearing, sampling, and specimen matching."""

"""Stress-strain laws, and how to get one from a tensile test."""

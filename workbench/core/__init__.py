"""Errors, units, arrays and files: what every package needs."""

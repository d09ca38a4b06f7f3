"""Counting cycles, growing cracks, and lives."""

"""Typed objects for Python: thin callers of the door."""

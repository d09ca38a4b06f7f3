"""Test specimens."""

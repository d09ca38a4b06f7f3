"""Cracks in straight pipes, under any loads."""

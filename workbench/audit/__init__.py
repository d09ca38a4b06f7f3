"""The suspect cells of a table."""

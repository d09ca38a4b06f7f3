"""The one door: from anything that a user gives to a checked case."""

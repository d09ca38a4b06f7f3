"""Tables: the bundled datasets, users' files, interpolation and auditing."""

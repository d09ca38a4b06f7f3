"""Body, loading, material and cycling: the types and their contracts, and no one body."""

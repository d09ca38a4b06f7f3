"""What bodies share: influence functions, limit loads and estimates of J."""

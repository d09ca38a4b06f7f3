"""The command line. Each command's module has `run(arguments)`, which returns an `Output`."""

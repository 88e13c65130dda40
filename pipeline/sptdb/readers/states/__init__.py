"""Matrix product states as programs save them: a file for each format."""

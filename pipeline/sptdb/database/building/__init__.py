"""From parameters to a published folder of files."""

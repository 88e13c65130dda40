"""Checking a stored database: its files, its values and its invariants."""

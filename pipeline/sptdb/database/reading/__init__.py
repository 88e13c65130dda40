"""Queries and exports."""

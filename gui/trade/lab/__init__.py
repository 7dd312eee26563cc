"""Comparisons of an order: by type, size, limit, time and rule set."""

"""Explore: orders, contingencies and what they do to the close."""

"""Seeded, realistic closes."""

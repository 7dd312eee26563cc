"""Scenario files, in TOML and JSON."""

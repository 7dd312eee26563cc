"""Teach: lessons, the demo, presenter mode and homework."""

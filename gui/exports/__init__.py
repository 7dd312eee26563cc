"""Pictures and handouts."""

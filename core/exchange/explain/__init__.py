"""A snapshot in words: its phase, its windows and why its price is what it is."""

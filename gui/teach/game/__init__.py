"""Playing a role in a round, and going over it afterwards."""

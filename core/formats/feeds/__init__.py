"""Market-data files."""

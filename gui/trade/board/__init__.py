"""The board: every symbol of a market-data file at the playhead."""

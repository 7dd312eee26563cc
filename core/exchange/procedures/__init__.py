"""What the exchange does by the clock: open, close, halts and contingencies."""

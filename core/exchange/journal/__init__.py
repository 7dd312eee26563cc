"""What happened in a run, readable at any time without the engine."""

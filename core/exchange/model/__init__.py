"""The vocabulary: prices, times, orders, events, scenarios and results."""

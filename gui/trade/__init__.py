"""Trade: orders on real days, baskets and comparisons."""

"""Questions about an order: what-ifs, sweeps and comparisons."""

"""The exchange, its analyses and its files. Imports no Qt; only `crosslens.core.api` is public."""

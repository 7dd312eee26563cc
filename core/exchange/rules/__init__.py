"""The dated rule sets, the windows that follow from them, and what they admit."""

"""Choosing a price, the indicator and who fills: pure functions shared by every cross."""

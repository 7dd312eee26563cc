"""Fitting a book of legal orders to a published indicator."""

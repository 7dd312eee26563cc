"""Plots that draw a snapshot."""

"""Hosting a live class."""

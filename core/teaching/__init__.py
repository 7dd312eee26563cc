"""Lessons, the course, what students take home, and the live class."""

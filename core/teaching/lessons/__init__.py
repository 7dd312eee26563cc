"""Lesson steps, with figures and answers taken from the engine."""

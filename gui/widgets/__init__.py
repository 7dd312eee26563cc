"""The look, and the small widgets, tables and forms that are built from it."""

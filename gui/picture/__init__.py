"""The charts, and exporting them."""

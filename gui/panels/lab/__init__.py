"""The pages of the What-if Lab."""

"""The editor of scenarios and lessons."""

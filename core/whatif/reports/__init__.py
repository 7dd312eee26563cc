"""The answers to what-ifs, as plain data and as words."""

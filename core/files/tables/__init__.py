"""One way to read a table: its file, its headings, and the units, times and numbers in its cells."""

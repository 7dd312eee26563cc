"""What students take home: lessons as offline pages, and homework with its marking."""

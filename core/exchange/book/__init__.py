"""The continuous book, the orders that wait for a cross, and their depth arrays."""

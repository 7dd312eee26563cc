"""What others do: the forecast, simulated traders, and fitting a book to a real indicator."""

"""The picture of an auction, as shapes and words that the window, a file or a web page can show."""

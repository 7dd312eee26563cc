"""What the window shows, apart from how: the document, the playhead and background work."""

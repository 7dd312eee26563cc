"""The parts of the main window. Each draws a snapshot and emits intents."""

"""The main window and the commands that tie its parts together."""

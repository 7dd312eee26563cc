"""Dialogs and tool windows."""

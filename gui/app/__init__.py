"""The program itself: starting up, the main window, the welcome, help and the doctor."""

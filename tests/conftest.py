import os

# The tests draw with no display, unless a platform is asked for.
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

"""Another process that appends to a file when told to, and keeps it open meanwhile."""

import subprocess
import sys

_SCRIPT = """
import sys
with open(sys.argv[1], "ab", buffering=0) as file:
    for line in sys.stdin:
        file.write(bytes.fromhex(line))
        print(flush=True)
"""


class Writer(subprocess.Popen):
    def __init__(self, path):
        super().__init__([sys.executable, "-Ic", _SCRIPT, path], stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def append(self, data):
        """Returns once it is in the file."""
        self.stdin.write((data.encode() if isinstance(data, str) else data).hex().encode() + b"\n")
        self.stdin.flush()
        self.stdout.readline()

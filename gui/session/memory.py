"""Keeping memory flat over many replays."""

import ctypes
import platform

_M_MMAP_THRESHOLD = -3
_LARGE_BLOCK = 1 << 20


def return_large_blocks_to_the_system() -> None:
    """Left alone, glibc keeps freed blocks of up to 32 MB for itself, and each journal is such a block."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, _LARGE_BLOCK)

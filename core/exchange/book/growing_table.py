"""A table of integers that can be read while rows are being added to it."""

import struct
from collections.abc import Sequence
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]

FEW_ROWS = 8  # Up to here a plain loop beats the cost of calling numpy.


def as_rows(flat: Sequence[int], fields: int) -> Ints:
    if len(flat) <= FEW_ROWS * fields:
        return np.array(flat, np.int64).reshape(-1, fields)
    # Packing reads Python integers about three times as fast as numpy does.
    return np.frombuffer(bytearray(struct.Struct(f"{len(flat)}q").pack(*flat)), np.int64).reshape(-1, fields)


class GrowingTable:
    """Writers extend `pending`, which is cheap. Reading `rows` moves what is pending into an array.

    A row never changes once written, so an array that was handed out stays true, and a fork can share it.
    """

    def __init__(self, fields: int, rows: Ints | None = None) -> None:
        self.fields = fields
        self.pending: list[int] = []
        self._rows = self._room = np.empty((0, fields), np.int64) if rows is None else rows
        self.stored = len(self._rows)

    def __len__(self) -> int:
        return self.stored + len(self.pending) // self.fields

    def __reduce__(self) -> tuple[type[Self], tuple[int, Ints]]:
        return type(self), (self.fields, self.rows)

    @property
    def rows(self) -> Ints:
        if self.pending:
            self._store(as_rows(self.pending, self.fields))
            self.pending.clear()
        return self._rows

    def fork(self) -> Self:
        """A table with the same rows. It has no spare room, so its first write moves it to an array of its own."""
        return type(self)(self.fields, self.rows)

    def _store(self, new: Ints) -> None:
        total = self.stored + len(new)
        if not self.stored:
            self._room = new
        else:
            if total > len(self._room):
                self._room = np.empty((total + total // 2, self.fields), np.int64)
                self._room[: self.stored] = self._rows
            self._room[self.stored : total] = new
        self._rows, self.stored = self._room[:total], total

"""Sending a result between processes without stalling the window that receives it."""

import pickle
from multiprocessing.connection import Connection
from typing import Any

import numpy as np

_PIECE = 1 << 20


def send(pipe: Connection, value: object) -> None:
    """Send arrays apart from the pickle and in pieces, as copying a large one whole would hold the interpreter."""
    buffers: list[pickle.PickleBuffer] = []

    def goes_in_the_pickle(buffer: pickle.PickleBuffer) -> bool:
        if buffer.raw().nbytes < _PIECE:
            return True
        buffers.append(buffer)
        return False

    data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL, buffer_callback=goes_in_the_pickle)
    pipe.send((data, [each.raw().nbytes for each in buffers]))
    for whole in (each.raw() for each in buffers):
        for start in range(0, whole.nbytes, _PIECE):
            pipe.send_bytes(whole[start : start + _PIECE])


def receive(pipe: Connection) -> Any:
    data, sizes = pipe.recv()
    buffers = [np.empty(size, np.uint8).data for size in sizes]
    for whole in buffers:
        for start in range(0, whole.nbytes, _PIECE):
            pipe.recv_bytes_into(whole, start)
    return pickle.loads(data, buffers=buffers)

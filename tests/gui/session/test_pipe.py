from multiprocessing import Pipe
from threading import Thread

import numpy as np

from crosslens.gui.session.pipe import receive, send


def test_large_and_small_arrays_arrive_whole():
    sent = {"large": np.arange(700_001).reshape(-1, 1), "small": np.arange(3), "word": "x"}
    ours, theirs = Pipe()
    (sender := Thread(target=send, args=(theirs, sent))).start()
    received = receive(ours)
    sender.join()
    assert received.keys() == sent.keys() and all(np.array_equal(received[key], sent[key]) for key in sent)

import random
from itertools import accumulate

import pytest

from crosslens.core.files.feeds.itch_framing import frame
from crosslens.core.files.feeds.reader import read_symbol
from support.feeds import add, change, message, noii, saved

DECOY = noii("ABC", 666, 666)


def mixed_messages(chance, oddity, zero_lengths):
    """Ordinary messages, and a share of others that carry whole messages, or headers, as their payload."""
    for _ in range(2_000):
        if chance.random() < oddity:
            yield chance.choice(
                [
                    message("z", DECOY * chance.choice([1, 4, 90])),
                    message("O", DECOY[:37]),
                    b"\0\0" + change("D", 0x0013_4400_1344)[2:],
                    b"\0\1z",
                ]
            )
        else:
            each = chance.choice([add("ABC", 0x4400, "B", 0x1344, 0x2441), change("D", 0x3249_0000), noii("ABC", 1, 1)])
            yield b"\0\0" + each[2:] if zero_lengths else each


@pytest.mark.parametrize("zero_lengths", [False, True])
@pytest.mark.parametrize("oddity", [0, 0.002, 0.05, 0.9])
def test_every_start_is_found_and_no_payload_is_taken_for_one(oddity, zero_lengths):
    for seed in range(5):
        chance = random.Random(seed)
        messages = list(mixed_messages(chance, oddity, zero_lengths))
        data = b"".join(messages)[: -chance.randrange(1, 3_000)]
        *whole, end = [edge for edge in accumulate(map(len, messages), initial=0) if edge <= len(data)]
        starts, _, found_end = frame(data)
        assert (sorted(starts.tolist()), found_end) == (whole, end)


def test_nothing_after_a_message_that_cannot_be_measured_is_trusted():
    before = noii("ABC", 1, 1) * 200
    starts, _, end = frame(before + b"\0\0z" + DECOY * 200)
    assert (len(starts), end) == (200, len(before))


def test_messages_that_straddle_pieces_are_read_once(tmp_path):
    filler = message("z", DECOY * 999)
    path = saved(tmp_path, b"".join(noii("ABC", number, 1) * 2 + filler for number in range(170)))
    day = read_symbol(path, "ABC")
    assert [each.paired for each in day.indicators] == [number // 2 for number in range(340)]
    assert day.warnings == ("Skipped 170 messages of unknown type 'z'.",)

"""What a class's server will put up with. docs/reference/protocol.md states the same figures."""

from dataclasses import dataclass

MOST_SEATS = 250
LONGEST_NAME = 40
LONGEST_REF = 64
SHORTEST_KEY = 16
MOST_OPEN_ORDERS = 100  # For each seat. The limit on its position is on its card.
MOST_REQUESTS = 1_000  # Orders and cancels, for each seat in a round.

LONGEST_FRAME = 4_096  # Bytes.
LONGEST_FRAME_READ = 262_144  # A longer one is not worth reading in order to refuse it, and ends the connection.
FRAMES_A_SECOND = 20
FRAMES_AT_ONCE = 150
MOST_REFUSED_FRAMES = 1_000  # For coming too fast. Then the connection ends.
MOST_UNSENT_BYTES = 2_000_000

CODE_LENGTH = 6
MOST_WRONG_CODES = 5  # On one connection. An address may send as many in a minute before it is slowed.
GUESS_SECONDS = 1.0
MOVE_CODE_SECONDS = 300
MOST_UNSEATED = 500  # Connections. The oldest go first, so that holding many open keeps nobody out.
UNSEATED_SECONDS = 60

HEARTBEAT_SECONDS = 15
STAND_IN_SECONDS = 30
FASTEST = 100_000  # Times real time.


@dataclass
class Allowance:
    """A token bucket: `most` at once, and then `each_second`."""

    most: float
    each_second: float
    _used: float = 0
    _at: float = 0

    def left(self, now: float) -> float:
        return self.most - max(self._used - (now - self._at) * self.each_second, 0)

    def take(self, now: float) -> bool:
        """Use one, if there is one."""
        if (left := self.left(now)) < 1:
            return False
        self._used, self._at = self.most - left + 1, now
        return True


def frame_allowance() -> Allowance:
    return Allowance(FRAMES_AT_ONCE, FRAMES_A_SECOND)

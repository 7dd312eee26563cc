"""What the exchange has to do at set times, kept as data so that a fork can copy it."""

import heapq
from enum import Enum, auto

from crosslens.core.exchange.model.times import DAY, Time

NEVER: Time = 2 * DAY


class Task(Enum):
    OPEN = auto()
    RESUME = auto()
    RETRY_HALT_CROSS = auto()
    RETRY_CLOSE = auto()
    START_AFTER_HOURS = auto()
    CLOSE_SYSTEM = auto()
    CLOSE = auto()
    RUN_HALT_INTO_CLOSE = auto()
    BEGIN_QUOTING = auto()
    OPENING_INDICATOR = auto()
    CLOSING_INDICATOR = auto()
    HALT_INDICATOR = auto()
    WATCH_PRICE = auto()
    NEWSWIRE = auto()
    SAMPLE_QUOTE = auto()
    SEND_LAST_SALE = auto()
    EXTENDED_INDICATOR = auto()
    END_EXTENDED_CLOSE = auto()


# Tasks due at the same instant run in this order. Those in one group run in the order in which they were set.
_TURNS = (
    (Task.EXTENDED_INDICATOR,),
    (Task.END_EXTENDED_CLOSE,),
    (Task.OPEN,),
    (Task.RESUME,),
    (Task.RETRY_HALT_CROSS, Task.RETRY_CLOSE, Task.START_AFTER_HOURS, Task.CLOSE_SYSTEM),
    (Task.CLOSE,),
    (Task.RUN_HALT_INTO_CLOSE, Task.BEGIN_QUOTING),
    (Task.OPENING_INDICATOR, Task.CLOSING_INDICATOR, Task.HALT_INDICATOR, Task.WATCH_PRICE),
    (Task.NEWSWIRE, Task.SAMPLE_QUOTE, Task.SEND_LAST_SALE),
)
_TURN_OF = {task: turn for turn, tasks in enumerate(_TURNS) for task in tasks}


class Timers:
    def __init__(self) -> None:
        self._due: list[tuple[Time, int, int, Task]] = []
        self._set = 0
        self.next_due = NEVER

    def set(self, time: Time, task: Task) -> None:
        self._set += 1
        heapq.heappush(self._due, (time, _TURN_OF[task], self._set, task))
        self.next_due = self._due[0][0]

    def pop(self) -> Task:
        task = heapq.heappop(self._due)[-1]
        self.next_due = self._due[0][0] if self._due else NEVER
        return task

    def fork(self) -> "Timers":
        twin = Timers()
        twin._due, twin._set, twin.next_due = self._due.copy(), self._set, self.next_due
        return twin

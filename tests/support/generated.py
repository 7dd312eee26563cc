"""Reading the result of a generated close."""

from crosslens.core.exchange.journal.record import EVENT, NO_EVENT, STATUS, UNCHANGED
from crosslens.core.exchange.model.orders import Status
from crosslens.core.exchange.model.times import parse_time


def indicator_at(journal, time):
    return journal.record.indicators[journal.indicator_count(parse_time(time)) - 1]


def turned_away(journal, first_event=0):
    """The log's words for each rejected order and each refused cancel, from that event on."""
    log = journal.record.log
    refused = (log[:, STATUS] == UNCHANGED) & (log[:, EVENT] != NO_EVENT)
    rows = ((refused | (log[:, STATUS] == Status.REJECTED)) & (log[:, EVENT] >= first_event)).nonzero()[0]
    return [journal.entry(row).text for row in rows]

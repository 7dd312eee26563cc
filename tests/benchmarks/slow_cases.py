"""Scenarios with few events that cost much, as every quote has many orders to look at."""

from crosslens.core.exchange.model.events import AwayQuote
from crosslens.core.exchange.model.orders import BUY, SELL, Attributes, Order, OrderType, Peg, Short
from crosslens.core.exchange.model.prices import CENT, DOLLAR
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import SECOND, clock

START, BID = clock(15), 10 * DOLLAR


def pegs(count):
    """Every quote moves every peg."""
    pegged = Attributes(peg=Peg.PRIMARY)
    orders = [Order(START, f"p{n}", BUY, OrderType.LIMIT, 100, special=pegged) for n in range(count)]
    quotes = [AwayQuote(START + (n + 1) * SECOND, BID + (n + 1) % 2 * CENT, BID + 5 * CENT) for n in range(count)]
    return Scenario((AwayQuote(START, BID, BID + 5 * CENT), *orders, *quotes), title="pegs", previous_close=BID)


def held_back(count):
    """The away offer holds every order back, and keeps changing without freeing any."""
    orders = [Order(START, f"h{n}", BUY, OrderType.LIMIT, 100, BID + DOLLAR) for n in range(count)]
    quotes = [AwayQuote(START + (n + 1) * SECOND, BID, BID + (5 - (n + 1) % 2) * CENT) for n in range(count)]
    return Scenario((AwayQuote(START, BID, BID + 5 * CENT), *orders, *quotes), title="held", previous_close=BID)


def held_shorts(count, kind=OrderType.LOC):
    """The price test holds every short sale, and every quote moves the bid."""
    orders = [Order(START, f"s{n}", SELL, kind, 100, BID - DOLLAR, short=Short.TESTED) for n in range(count)]
    quotes = [AwayQuote(START + (n + 1) * SECOND, BID + (n + 1) % 2 * CENT, BID + 5 * CENT) for n in range(count)]
    events = (AwayQuote(START, BID, BID + 5 * CENT), *orders, *quotes)
    return Scenario(events, title="shorts", previous_close=BID, short_sale_test=True)

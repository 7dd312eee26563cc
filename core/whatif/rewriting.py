"""Sending an order of the scenario differently, as if it had always been so."""

from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Cancel, Modify
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import Time, short_time


def rewritten(scenario: Scenario, order: Order, at: Time, shares: int, price: Price | None) -> Scenario:
    """The scenario with the order sent this way. At its old time it keeps its place in the queue."""
    index = scenario.events.index(order)
    new = replace(order, at=at, shares=shares, price=price)
    if order.display and order.display > shares:
        new = replace(new, display=shares)
    if at == order.at:
        return scenario.spliced(index, new)
    for event in scenario.events[index:]:
        if isinstance(event, Cancel | Modify) and event.id == order.id and event.at <= at:
            verb = "cancelled" if isinstance(event, Cancel) else "changed"
            raise InputError(f"{order.id} is {verb} at {short_time(event.at)}, so it has to be sent before then.")
    return scenario.spliced(index).adding(new)

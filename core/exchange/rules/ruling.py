"""The exchange's answer to an order or a request."""

from msgspec import Struct

from crosslens.core.exchange.model.lanes import NOWHERE, Lane
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.reasons import Reason


class Ruling(Struct, frozen=True, gc=False):
    """A reason with its figures. A new order is rejected if `lane` is NOWHERE."""

    reason: Reason
    a: int = 0
    b: int = 0
    detail: str = ""
    lane: Lane = NOWHERE
    price: Price = 0
    lives_on: bool = False

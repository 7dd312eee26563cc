"""The roles, and the private card that each seat is dealt."""

from collections.abc import Sequence
from enum import StrEnum

from msgspec import Struct
from msgspec.structs import replace

from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import BUY, SIGN, Side
from crosslens.core.exchange.model.prices import CENT, DOLLAR, Price, divide_half_up, dollars, tick_size
from crosslens.core.exchange.model.times import MINUTE, Time, short_time
from crosslens.core.exchange.rules.schedule import Windows
from crosslens.core.market.simulation.rng import Rng
from crosslens.core.market.simulation.stock import Stock, on_tick

# Shares of what pairs without the class, each for all the seats of one role together. The informed may go either way,
# so the class's net demand is the funds' give or take theirs: 10% to 25%.
_FUNDS_NET = (0.145, 0.205)
_INFORMED = 0.04
_PROVIDERS = 0.05
_LARGEST_LATE_FUND = 0.04
_CONTRARY_FUND_EVERY = 4
_LIMIT_OVER_MANDATE = 3
_FUND_PERCENT = 90

_POINTS_IN_A_UNIT = 10
# Deviations, in units.
_VALUE_NOISE = 0.8
_HINT_NOISE = 0.5


class Role(StrEnum):
    FUND = "index_fund"
    PROVIDER = "liquidity_provider"
    INFORMED = "informed_trader"

    @property
    def label(self) -> str:
        return self.replace("_", " ").capitalize()


def role_at(place: int, number: int) -> Role:
    """The role of the seat in this place of the list, counted from 0. Any three rounds running give it all three."""
    return list(Role)[(place + number) % len(Role)]


class Card(Struct, frozen=True):
    """What one seat is told in private. `lines` say in plain sentences what the other fields hold.

    `shares` is the size of the task and `limit` the largest position. Only a fund is bound to its `side`. `unit` is the
    stock's measure of a price move, about 10 basis points.
    """

    role: Role
    title: str
    lines: tuple[str, ...]
    side: Side
    shares: int
    limit: int
    unit: Price
    offer_by: Time
    hint: Price | None = None

    @property
    def needed(self) -> int:
        """The shares that meet the mandate."""
        return -(-self.shares * _FUND_PERCENT // 100) if self.role is Role.FUND else self.shares

    @property
    def reach(self) -> Price:
        """How far from the reference price a provider's offer still counts."""
        return 2 * self.unit

    @property
    def band(self) -> Price:
        """The most that a share can gain, and what a fund pays for a share that it missed."""
        return 3 * self.unit

    def holding_charge(self, position: int) -> int:
        """What a provider pays for carrying a position overnight, in $0.0001."""
        return self.unit * position * position // (2 * self.limit)


def tomorrows_price(close: Price, stock: Stock, number: int, seed: int) -> Price:
    """V: the close without the class, plus a little news."""
    return on_tick(close + _VALUE_NOISE * _unit(stock) * Rng(seed, f"value {number}").normal())


class Dealer:
    """Deals one round's cards, sized for the `roles` that it starts with."""

    def __init__(
        self, stock: Stock, windows: Windows, value: Price, roles: Sequence[Role], number: int, seed: int
    ) -> None:
        self._stock, self._value, self._rng = stock, value, Rng(seed, f"cards {number}")
        self._offer_by = windows.cross_at - 2 * MINUTE
        self._side, (least, most) = self._rng.side(), _FUNDS_NET
        self._wanted = (least + (most - least) * self._rng.uniform()) * stock.paired
        self._funds, self._funds_dealt, self._net = roles.count(Role.FUND), 0, 0
        net_funds = self._funds - 2 * (self._funds // _CONTRARY_FUND_EVERY)
        self._sizes = {
            Role.FUND: self._wanted / max(net_funds, 1),
            Role.PROVIDER: _PROVIDERS * stock.paired / max(roles.count(Role.PROVIDER), 1),
            Role.INFORMED: _INFORMED * stock.paired / max(roles.count(Role.INFORMED), 1),
        }

    def deal(self, role: Role) -> Card:
        side, shares = self._fund() if role is Role.FUND else (self._rng.side(), _tidy(self._sizes[role]))
        limit, unit = shares * (1 if role is Role.FUND else _LIMIT_OVER_MANDATE), _unit(self._stock)
        hint = on_tick(self._value + _HINT_NOISE * unit * self._rng.normal()) if role is Role.INFORMED else None
        card = Card(role, role.label, (), side, shares, limit, unit, self._offer_by, hint)
        return replace(card, lines=_lines(card))

    def _fund(self) -> tuple[Side, int]:
        self._funds_dealt += 1
        size, is_contrary = self._sizes[Role.FUND], self._funds_dealt % _CONTRARY_FUND_EVERY == 0
        if self._funds_dealt > max(self._funds, 1):
            # A late joiner is given whichever side keeps the net demand near what was planned.
            size, is_contrary = min(size, _LARGEST_LATE_FUND * self._stock.paired), self._net > self._wanted
        self._net += -_tidy(size) if is_contrary else _tidy(size)
        return self._side.other if is_contrary else self._side, _tidy(size)


def signed(side: Side, shares: int) -> int:
    """Shares as a change of position."""
    return -SIGN[side] * shares


def past_tense(side: Side) -> str:
    return "bought" if side is BUY else "sold"


def money(amount: int) -> str:
    """An amount in $0.0001, to the dollar from $100 up and else to the cent."""
    step = DOLLAR if abs(amount) >= 100 * DOLLAR else CENT
    return dollars(divide_half_up(amount, step) * step).removesuffix(".00")


def _unit(stock: Stock) -> Price:
    tick = tick_size(stock.price)
    return max(round(_POINTS_IN_A_UNIT * stock.point / tick), 2) * tick


def _tidy(shares: float) -> int:
    """A size that is easy to type: whole tens, hundreds or thousands, to within 2%."""
    step = next((step for step in (1_000, 100, 10) if shares >= 25 * step), 1)
    return max(round(shares / step), 1) * step


def _lines(card: Card) -> tuple[str, ...]:
    shares, limit = counted(card.shares, "share"), f"You may be long or short at most {card.limit:,}."
    if card.role is Role.FUND:
        return (
            f"{card.side.word.capitalize()} {shares}, as near the closing price as you can. "
            f"You may not {card.side.other.word}.",
            f"Mandate: fill at least {card.needed:,}, or score 0.",
            "Your fills are valued at tomorrow's price. You pay for the gap between your average price and the close, "
            f"and {dollars(card.band)} for each share that you miss.",
        )
    if card.role is Role.PROVIDER:
        return (
            f"Take the other side of the imbalance: sell when it is to buy, and buy when it is to sell. {limit}",
            f"Mandate: before {short_time(card.offer_by)}, offer {shares} against the imbalance on show, or score 0. "
            f"Use MOC, or LOC or IO within {dollars(card.reach)} of the reference price. The offer need not fill.",
            "Your fills are valued at tomorrow's price. Holding costs money: "
            f"{money(card.holding_charge(card.limit))} at your limit, and a quarter of that at half.",
        )
    return (
        f"Your research puts tomorrow's price at {dollars(card.hint)}. "
        f"It is usually right to within {dollars(card.unit)}.",
        f"Mandate: buy or sell a net {shares} in the Closing Cross, or score 0. {limit}",
        "Your fills are valued at tomorrow's price, so buy below it or sell above it.",
    )

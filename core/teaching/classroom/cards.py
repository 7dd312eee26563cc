"""The roles, and the private card that each seat is dealt."""

from collections.abc import Sequence
from enum import StrEnum

from msgspec import Struct
from msgspec.structs import replace

from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import BUY, SIGN, Side
from crosslens.core.exchange.model.prices import CENT, Price, divide_half_up, dollars, tick_size
from crosslens.core.exchange.model.times import MINUTE, Time, short_time
from crosslens.core.exchange.rules.schedule import Windows
from crosslens.core.market.simulation.rng import Rng
from crosslens.core.market.simulation.stock import Stock, on_tick

# Shares of what pairs without the class, each for all the seats of one role together. The informed may go either way,
# so the class's net demand is the funds' give or take theirs: 10% to 25%.
_FUNDS_NET = (0.145, 0.205)
_INFORMED = 0.04
_PROVIDERS = 0.03
_LARGEST_LATE_FUND = 0.04
_CONTRARY_FUND_EVERY = 4
_LIMIT_OVER_MANDATE = 3
# A fund's final size differs from the one expected by a share of it in this range, up or down.
_FUND_CHANGE = (0.15, 0.4)

_POINTS_IN_A_UNIT = 10
# Deviations, in units.
_VALUE_NOISE = 0.8
_HINT_NOISE = 3.0
_BETTER_HINT_NOISE = 0.25
# What a provider pays for each share when it is at its limit, in units: cheap, or dear.
_HOLDING = (0.1, 2.0)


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


def scarcest_role(dealt: Sequence[Role], number: int) -> Role:
    """The role with the fewest seats. Of equals, the one that comes first in round `number`."""
    return min((role_at(place, number) for place in range(len(Role))), key=dealt.count)


class News(Struct, frozen=True):
    """What a seat learns once it is too late for a MOC order. `text` says it, and one other field holds it."""

    at: Time
    text: str = ""
    shares: int = 0  # A fund's final size.
    holding: int = 0  # What a provider pays to hold its whole limit overnight, in $0.0001.
    hint: Price | None = None  # The informed trader's better hint.

    @property
    def line(self) -> str:
        return f"News at {short_time(self.at)}: {self.text}"


class Card(Struct, frozen=True):
    """What one seat is told in private. Keep `news` from it until that is due: ask `news_by`.

    `shares` is the size of the task, `needed` the shares that meet the mandate, and `limit` the largest position. Only
    a fund is bound to its `side`. `unit` is the stock's measure of a price move, about 10 basis points.
    """

    role: Role
    side: Side
    shares: int
    needed: int
    limit: int
    unit: Price
    offer_by: Time
    news: News
    hint: Price | None = None

    @property
    def title(self) -> str:
        return self.role.label

    @property
    def lines(self) -> tuple[str, ...]:
        """The task, in plain sentences."""
        return _lines(self)

    @property
    def reach(self) -> Price:
        """How far from the reference price a provider's offer still counts."""
        return 2 * self.unit

    @property
    def band(self) -> Price:
        """The most that a share can gain, and what a fund pays for a share too few or too many."""
        return 3 * self.unit

    @property
    def fee(self) -> Price:
        """What a provider earns on each share. The market leaves it so little else that it would rather not fill."""
        return self.unit

    @property
    def holding_range(self) -> tuple[int, ...]:
        """The two charges that a provider's news can name, the cheap one first."""
        return tuple(to_the_cent(round(units * self.unit * self.limit)) for units in _HOLDING)

    def news_by(self, time: Time) -> News | None:
        return self.news if time >= self.news.at else None


def news_time(windows: Windows) -> Time:
    return windows.market_ends + MINUTE


def tomorrows_price(close: Price, stock: Stock, number: int, seed: int) -> Price:
    """The close without the class, plus a small random move."""
    return on_tick(close + _VALUE_NOISE * _unit(stock) * Rng(seed, f"value {number}").normal())


class Dealer:
    """Deals one round's cards, sized for the `roles` that it starts with.

    Most funds are on the `heavy` side, so that a provider who answers the imbalance is paid by them.
    """

    def __init__(
        self, stock: Stock, windows: Windows, value: Price, roles: Sequence[Role], rng: Rng, *, heavy: Side | None
    ) -> None:
        self._stock, self._value, self._rng = stock, value, rng
        self._offer_by, self.news_at = windows.cross_at - 2 * MINUTE, news_time(windows)
        self._side, (least, most) = self._rng.side() if heavy is None else heavy, _FUNDS_NET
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
        unit, news = _unit(self._stock), News(self.news_at)
        card = Card(role, side, shares, shares, shares * _LIMIT_OVER_MANDATE, unit, self._offer_by, news)
        if role is Role.FUND:
            least, most = _FUND_CHANGE
            card = replace(card, needed=_tidy(shares * (1 - most)), limit=_tidy(shares * (1 + most)))
            final = _tidy(shares * (1 + SIGN[self._rng.side()] * (least + (most - least) * self._rng.uniform())))
            news = replace(news, shares=final, text=f"Your client wants to {side.word} {final:,} in all.")
        elif role is Role.PROVIDER:
            is_dear = self._rng.uniform() < 0.5
            holding = card.holding_range[is_dear]
            text = f"Holding is {'dear' if is_dear else 'cheap'} tonight: {money(holding)} at your limit."
            news = replace(news, holding=holding, text=text)
        else:
            card, hint = replace(card, hint=self._hint(_HINT_NOISE)), self._hint(_BETTER_HINT_NOISE)
            text = f"A better estimate of tomorrow's price: {dollars(hint)}, {_give_or_take(_BETTER_HINT_NOISE, unit)}."
            news = replace(news, hint=hint, text=text)
        return replace(card, news=news)

    def _hint(self, noise: float) -> Price:
        return on_tick(self._value + noise * _unit(self._stock) * self._rng.normal())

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
    """An amount in $0.0001, exactly, so that a sum of them can be redone."""
    return dollars(amount).removesuffix(".00")


def to_the_cent(amount: int) -> int:
    return divide_half_up(amount, CENT) * CENT


def _give_or_take(noise: float, unit: Price) -> str:
    step = CENT if unit % CENT == 0 else 1
    return f"give or take {dollars(max(round(noise * unit / step), 1) * step)}"


def _unit(stock: Stock) -> Price:
    tick = tick_size(stock.price)
    return max(round(_POINTS_IN_A_UNIT * stock.point / tick), 2) * tick


def _tidy(shares: float) -> int:
    """A size that is easy to type: whole tens, hundreds or thousands, to within 2%."""
    step = next((step for step in (1_000, 100, 10) if shares >= 25 * step), 1)
    return max(round(shares / step), 1) * step


def _lines(card: Card) -> tuple[str, ...]:
    shares, limit = counted(card.shares, "share"), f"You may hold at most {card.limit:,}, bought or sold."
    news = f"At {short_time(card.news.at)}, too late for a MOC order,"
    if card.role is Role.FUND:
        return (
            f"{card.side.word.capitalize()} about {shares} for a client, at the closing price if you can. "
            f"You may not {card.side.other.word}.",
            f"{news} you learn the final size: from {card.needed:,} to {card.limit:,}. "
            f"Each share short of it, or over it, costs {dollars(card.band)}.",
            f"Mandate: fill at least {card.needed:,}, or score 0.",
            "Your fills are valued at tomorrow's price, less any gap between your average price and the close.",
        )
    if card.role is Role.PROVIDER:
        cheap, dear = map(money, card.holding_range)
        return (
            f"Take the other side of the imbalance: sell when it is to buy, and buy when it is to sell. {limit}",
            f"{news} you learn what holding overnight costs: {cheap} or {dear} at your limit, "
            "and a quarter of that at half.",
            f"Mandate: before {short_time(card.offer_by)}, offer {shares} against the imbalance on show, or score 0. "
            f"Use MOC, or LOC or IO within {dollars(card.reach)} of the reference price. The offer need not fill.",
            f"Your fills are valued at tomorrow's price, and each share of such an offer that fills earns a fee of "
            f"{dollars(card.fee)}.",
        )
    return (
        f"A rough estimate of tomorrow's price is {dollars(card.hint)}, {_give_or_take(_HINT_NOISE, card.unit)}. "
        "Your fills are valued at that day's price, so buy below it or sell above it.",
        f"{news} you get a far better estimate. But an order sent after that may not fill. "
        "A MOC order sent before it fixes your side: you cannot then trade against it.",
        f"Mandate: buy or sell a net {shares} in the Closing Cross, or score 0. {limit}",
    )

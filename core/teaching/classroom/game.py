"""A round with the rules of a game: who holds which card, what they may send, and the bots."""

from collections.abc import Mapping, Sequence
from enum import StrEnum
from heapq import heappop, heappush

from msgspec import Struct
from msgspec.structs import replace

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Disruption, Halt, Pause
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.orders import CLOSING_TYPES, Order, OrderType, reaches
from crosslens.core.exchange.model.prices import Price
from crosslens.core.exchange.model.scenario import Origin, Scenario, unused_id
from crosslens.core.exchange.model.times import MINUTE, SECOND, USUAL_CLOSE, Time
from crosslens.core.market.simulation import generate
from crosslens.core.market.simulation.outlook import stock_of
from crosslens.core.market.simulation.presets import PRESETS
from crosslens.core.market.simulation.reacted import without_the_user
from crosslens.core.market.simulation.rng import Rng
from crosslens.core.market.simulation.stock import side_of
from crosslens.core.teaching.classroom.bots import RIVAL_STYLES, Style, bot_orders, turn_times
from crosslens.core.teaching.classroom.cards import (
    Card,
    Dealer,
    Role,
    news_time,
    past_tense,
    scarcest_role,
    signed,
    tomorrows_price,
)
from crosslens.core.teaching.classroom.mandates import counts_as_offer, last_indicator, progress_line, toward_mandate
from crosslens.core.teaching.classroom.round import Objection, Round

_TIME_TO_READ_A_CARD = 20 * SECOND
_MOST_ORDERS_IN_A_FRESH_DAY = 1_000  # Scoring replays the day twice for each seat.


class GameKind(StrEnum):
    FREE = "free"
    ROLES = "roles"


class Seat(Struct, frozen=True):
    """One seat of a round. `ready` is when par play may start in it, and `bot_orders` the ids that a bot sent."""

    card: Card | None
    place: int
    ready: Time
    is_empty: bool = False
    bot_orders: tuple[str, ...] = ()
    style: Style = Style.PAR


class GameRecord(Struct, frozen=True):
    """All that scoring needs. `day` is the close without the class, and `played` the round so far."""

    day: Scenario
    played: Scenario
    start: Time
    kind: GameKind
    number: int
    value: Price | None
    seats: dict[str, Seat]


class Game:
    """One round of a game. `number` 0 is the practice round, and `bots` are empty seats that bots hold.

    A seat that `roles` does not name gets the role with the fewest seats. The `seed` fixes tomorrow's price and the
    cards, so keep it from the players. Raises InputError if roles are asked for on a day with no price in it.
    """

    def __init__(
        self,
        day: Scenario,
        names: Sequence[str],
        *,
        kind: GameKind,
        number: int,
        seed: int,
        bots: Sequence[str] = (),
        roles: Mapping[str, Role] | None = None,
        styles: Sequence[Style] = RIVAL_STYLES,
    ) -> None:
        self.kind, self.number, self._styles = kind, number, styles
        self.round = Round(day, self._referee if kind is GameKind.ROLES else None)
        self._seats: dict[str, Seat] = {}
        self._played_by_bots, self._turns = set(bots) - set(names), list[tuple[Time, str]]()
        self._dealer: Dealer | None = None
        close = self.round.without.record.official_close
        self._value = close.price if close else None
        everyone = dict.fromkeys((*names, *bots))
        dealt = {name: role for name, role in (roles or {}).items() if name in everyone}
        for name in everyone:
            dealt[name] = dealt.get(name) or scarcest_role(list(dealt.values()), number)
        if kind is GameKind.ROLES:
            try:
                stock = stock_of(self.round.without)
            except InputError:
                raise InputError("roles need a day with a price in it. Choose another day, or a free game.") from None
            self._value = tomorrows_price(self._value or stock.price, stock, number, seed)
            windows = self.round.journal.schedule.close
            shown = last_indicator(self.round.without, news_time(windows))
            heavy = side_of(shown.signed_imbalance) if shown and shown.signed_imbalance else None
            rng = Rng(seed, f"cards {number}")
            self._dealer = Dealer(stock, windows, self._value, list(dealt.values()), rng, heavy=heavy)
        for name in everyone:
            self._seat(name, dealt[name], self.round.now)

    @property
    def news_to_come(self) -> Time | None:
        """When the seats get their news, unless they have it already."""
        return self._dealer.news_at if self._dealer and self.round.now < self._dealer.news_at else None

    def advance(self, time: Time) -> None:
        """Play the market and the bots up to and including `time`."""
        while self._turns and self._turns[0][0] <= time:
            at, name = heappop(self._turns)
            if name in self._played_by_bots:
                self.round.advance(at)
                self._take_turn(name)
        self.round.advance(time)

    def finish(self) -> None:
        """Play on to the official close, however long a halt puts it off."""
        self.advance(self.round.day.close)
        while not self.round.is_over:
            self.advance(self.round.now + MINUTE)

    def join(self, name: str, role: Role | None = None) -> None:
        """Seat a late joiner. A name that already has a seat keeps it."""
        if name not in self._seats:
            people = [seat.card.role for seat in self._seats.values() if seat.card and not seat.is_empty]
            self._seat(name, role or scarcest_role(people, self.number), self.round.now + _TIME_TO_READ_A_CARD)

    def stand_in(self, name: str, on: bool) -> None:
        """Let a bot play for a seat that has dropped out, or hand the seat back. In a free game it sends nothing."""
        seat = self._seats.get(name)
        if seat is None or seat.is_empty or on == (name in self._played_by_bots):
            return
        self._played_by_bots ^= {name}
        if on and self._turn_times(seat)[:1] <= [self.round.now]:
            heappush(self._turns, (self.round.now, name))

    def card(self, name: str) -> Card | None:
        seat = self._seats.get(name)
        return seat.card if seat else None

    def news(self, name: str) -> str:
        """The news on the seat's card, once it is due."""
        news = (card := self.card(name)) and card.news_by(self.round.now)
        return news.line if news else ""

    def sent_by_bot(self, name: str) -> tuple[str, ...]:
        """The ids of the orders that a bot has sent in this seat."""
        return self._seats[name].bot_orders

    def has_traded(self, name: str) -> bool:
        """Whether the seat has sent an order of its own to the exchange."""
        return len(self.round.account(name).orders) > len(self.sent_by_bot(name))

    def progress(self, name: str) -> str:
        """One line on the seat's mandate so far. It is empty where there is no card."""
        if (card := self.card(name)) is None:
            return ""
        done = toward_mandate(self.round.journal, name, card)
        line = progress_line(card, done, self.round.open_orders(name), is_over=self.round.is_over)
        is_eased = done < card.needed and self.round.exchange.market.state.disruption
        return (
            f"{line} As the cross has failed, no more is asked than a bot manages in your seat." if is_eased else line
        )

    def caution(self, name: str, order: Order) -> str:
        """A sentence for an order that would overfill a fund, or add nothing to a provider's unmet mandate."""
        card, live = self.card(name), self.round
        if card and card.role is Role.FUND and (news := card.news_by(live.now)):
            held = abs(live.position(name)) + sum(each.shares for each in live.open_orders(name))
            over = held + order.shares - news.shares
            return f"If all your orders fill, you will be {over:,} over your client's size." if over > 0 else ""
        if card is None or card.role is not Role.PROVIDER or live.now >= card.offer_by:
            return ""
        counts = counts_as_offer(order, last_indicator(live.journal, live.now), card)
        if counts or toward_mandate(live.journal, name, card) >= card.needed:
            return ""
        return "It would not count towards your mandate: see your card and the indicator."

    def record(self) -> GameRecord:
        live = self.round
        return GameRecord(live.day, live.scenario, live.start, self.kind, self.number, self._value, dict(self._seats))

    def _seat(self, name: str, role: Role, ready: Time) -> None:
        self.round.account(name)
        card = self._dealer.deal(role) if self._dealer else None
        seat = Seat(card, len(self._seats), ready)
        if name in self._played_by_bots:
            # Bots in one role take the styles in turn, from a start that moves with the role and the round.
            rivals = [each.card.role for each in self._seats.values() if each.is_empty and each.card]
            turn = rivals.count(role) + list(Role).index(role) + self.number
            seat = replace(seat, is_empty=True, style=self._styles[turn % len(self._styles)])
        self._seats[name] = seat
        for time in self._turn_times(seat):
            heappush(self._turns, (time, name))

    def _turn_times(self, seat: Seat) -> list[Time]:
        return turn_times(seat.card, self.round.journal.schedule.close, seat.place, seat.ready) if seat.card else []

    def _take_turn(self, name: str) -> None:
        seat, account = self._seats[name], self.round.account(name)
        for order in bot_orders(self.round.view(name), seat.card, seat.style) if seat.card else ():
            self.round.order(name, ref := unused_id(account.answers, "bot:"), str(order))
            if ref in account.orders:
                seat = self._seats[name] = replace(seat, bot_orders=(*seat.bot_orders, account.orders[ref]))

    def _referee(self, live: Round, order: Order) -> Objection | None:
        return objection_to(live, order, self.card(order.by))


def day_for(day: Scenario, number: int, seed: int) -> Scenario:
    """A fresh close for round `number`, with the price, spread and size of `day`.

    Only a plain generated day has a like. Any other was chosen for what happens in it, and comes back as it is.
    """
    is_plain = day.origin is Origin.GENERATED and day.close == USUAL_CLOSE and not (day.auxiliary or day.settings.opens)
    if not is_plain or any(isinstance(event, Halt | Pause | Disruption) for event in day.events):
        return day
    market = without_the_user(day)
    preset = next((name for name, each in PRESETS.items() if each.title == day.title), "typical")
    try:
        stock = stock_of(play(market, every_indicator=False))
        fresh = generate(
            preset,
            int(Rng(seed, f"day {number}").uniform() * 2**31),
            orders=min(len(market.order_ids()), _MOST_ORDERS_IN_A_FRESH_DAY),
            price=stock.price,
            spread=stock.spread,
            paired=stock.paired,
        )
    except InputError:  # It has been edited into something that the generator does not make.
        return day
    return replace(fresh, title=day.title, symbol=day.symbol, rules=day.rules, security=day.security, notes="")


def objection_to(live: Round, order: Order, card: Card | None) -> Objection | None:
    """Why the holder of `card` may not send this order, or None."""
    if card is None:
        return Objection("no_card", "Rejected: you have no card in this round.")
    if card.role is Role.FUND and order.side is not card.side:
        return Objection("one_side", f"Rejected: your fund may only {card.side.word}.")
    held = live.open_orders(order.by)
    waiting = sum(each.shares for each in held if each.side is order.side)
    traded = signed(order.side, live.position(order.by))
    if order.shares > (room := card.limit - traded - waiting):
        return Objection("position_limit", _over_the_limit(order, card, traded, waiting, room))
    for own in held:
        if own.side is not order.side and _could_meet(live, order, own):
            return Objection("own_order", f"Rejected: it could trade with your own order to {own}.")
    return None


def _could_meet(live: Round, order: Order, own: Order) -> bool:
    if order.type is OrderType.MARKET and own.type in CLOSING_TYPES:
        # It is gone long before the cross, unless a halt keeps it waiting.
        return live.journal.state_at(live.now).halt is not None
    return reaches(order.side, order.limit, own.limit)


def _over_the_limit(order: Order, card: Card, traded: int, waiting: int, room: int) -> str:
    used = [f"{past_tense(order.side)} {traded:,} net"] * (traded > 0) + [f"{waiting:,} in open orders"] * (waiting > 0)
    so_far = f" You have {' and have '.join(used)}." if used else ""
    left = f"at most {room:,}{' more' if used else ''}" if room > 0 else "no more"
    return f"Rejected: your position limit is {counted(card.limit, 'share')}.{so_far} You can {order.side.word} {left}."

"""The one way in which an estimate is made. docs/reference/estimates.md gives the method and the laws that it obeys."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from crosslens.core.exchange.journal.journal import Journal
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.lanes import BOOK, IO, NOWHERE, ON_CLOSE
from crosslens.core.exchange.model.orders import BUY, OPENING_TYPES, SIGN, Order, OrderType, Short, Side, real_price
from crosslens.core.exchange.model.prices import BASIS_POINTS, Price
from crosslens.core.exchange.model.progress import Progress
from crosslens.core.exchange.model.published import listing_cautions
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import Time, short_time
from crosslens.core.exchange.model.trading_state import AFTER_HOURS, TradingState
from crosslens.core.exchange.rules.admission import OrderValidator
from crosslens.core.exchange.rules.ruling import Ruling
from crosslens.core.market.simulation import laws
from crosslens.core.market.simulation.close_paths import ClosePaths
from crosslens.core.market.simulation.reacted import without_the_user
from crosslens.core.market.simulation.stock import Stock, on_tick
from crosslens.core.whatif.clearing import Leg, clear
from crosslens.core.whatif.drawn_closes import DRAWS, DrawnCloses, Floats, draw_closes
from crosslens.core.whatif.expected import Expected, Outcomes, first_time
from crosslens.core.whatif.knowledge import Knowledge, Known

# An order on the continuous book is played through the engine, once for each this many draws.
_DRAWS_A_RUN = 19
# In basis points. Nearly all the real closes behind the model had narrower quotes.
_WIDEST_SPREAD_SEEN = 30


class Outlook(NamedTuple):
    """What is known at one time, and the closes drawn from that."""

    known: Known
    closes: DrawnCloses


@dataclass(frozen=True, slots=True)
class _Quote:
    """As much of a book as a ruling asks for."""

    stock: Stock

    def best_price(self, side: Side) -> Price:
        return self.stock.quote_around(self.stock.price)[side]

    def io_cap(self, side: Side) -> Price:
        return self.best_price(side)


class Estimator:
    """Estimates what orders do to one scenario, from what is known when the first of them is sent.

    The same orders always get the same figures, and all orders of one time meet the same closes, so they compare.
    `played` is the scenario's journal, if the caller has it. Raises InputError where there can be no estimate.
    """

    def __init__(self, scenario: Scenario, played: Journal | None = None) -> None:
        self.scenario, self._knowledge = scenario, Knowledge(scenario, played)
        self._schedule = self._knowledge.schedule
        self._outlooks: dict[Time, Outlook] = {}
        self._paths: dict[Time, ClosePaths] = {}

    def outlook(self, at: Time) -> Outlook:
        if at not in self._outlooks:
            known = self._knowledge.at(at)
            self._outlooks[at] = Outlook(known, draw_closes(known, self._schedule.close))
        return self._outlooks[at]

    def expect(
        self,
        orders: Sequence[Order],
        progress: Progress | None = None,
        *,
        at: Time | None = None,
        against: DrawnCloses | None = None,
    ) -> Expected:
        """`at` is needed only if there are no orders. `against` stands in for the closes that would be drawn."""
        if any(order.type in OPENING_TYPES for order in orders):
            raise InputError("only the close is estimated, and an order for the open takes no part in it.")
        known, closes = self.outlook(first_time(orders) if orders else at or 0)
        closes, threshold = against or closes, self._schedule.close_threshold
        rulings = [self._ruling(known, order) for order in orders]
        rejected = [ruling.lane == NOWHERE for ruling in rulings]
        in_time_order = sorted(range(len(orders)), key=lambda number: orders[number].at)
        on_close = [number for number in in_time_order if rulings[number].lane in (ON_CLOSE, IO)]
        on_book = [number for number in in_time_order if rulings[number].lane == BOOK]
        standing = [_leg(known, order, order.price, is_io=order.type is OrderType.IO) for order in known.standing]
        legs = [_leg(known, orders[n], real_price(rulings[n].price), is_io=rulings[n].lane == IO) for n in on_close]

        before = clear(closes, standing, threshold)
        bought = sum(-SIGN[leg.side] * fill.mean() for leg, fill in zip(standing, before.fills, strict=True))
        fills, values, in_cross = np.zeros((3, len(orders), DRAWS))
        met = closes
        if on_book:
            moves, trades = self._on_the_book(known, closes, [orders[number] for number in on_book], bought, progress)
            fills[on_book], values[on_book], in_cross[on_book], refused = trades
            met = closes.closing_at(closes.close_at(closes.close + moves))
            for number, always in zip(on_book, refused.all(axis=1).tolist(), strict=True):
                rejected[number] = always
        after = clear(met, [*standing, *legs], threshold)
        fills[on_close] = in_cross[on_close] = after.fills[len(standing) :]
        values[on_close] = fills[on_close] * after.close
        return Expected(
            tuple(orders),
            Outcomes(before.close, after.close, after.crossed, fills, values, in_cross),
            tuple(rejected),
            tuple(self._knowledge.arrival(known, order.at) for order in orders),
            closes.stock.paired,
            is_real=bool(known.real_close) and not standing and against is None,
            warnings=self._warnings(known, closes.stock, orders, rulings),
            closes=closes.after(bought) if standing else closes,
            public_from=None if on_book else known.public_from,
            limits=tuple(real_price(ruling.price) for ruling in rulings),
            published=known.indicators[-1].signed_imbalance / closes.stock.paired,
            has_hindsight=bool(known.real_day),
            near_as_close=self.scenario.near_as_close,
        )

    def _ruling(self, known: Known, order: Order) -> Ruling:
        state = TradingState(references=self._knowledge.references(known, order.at))
        if order.at >= self._schedule.close.cross_at:
            state = replace(state, phase=AFTER_HOURS)
        return OrderValidator(self._schedule).rule_on(order, order.limit, state, _Quote(known.stock))[0]

    def _on_the_book(
        self, known: Known, closes: DrawnCloses, orders: list[Order], bought: float, progress: Progress | None
    ) -> tuple[Floats, Floats]:
        """Play orders through the engine. Return how they move each close, and each field of their `Trades`.

        The day is played without the user's standing orders, so prices are shifted by how those move the quote.
        """
        if known.at not in self._paths:
            day = without_the_user(self.scenario) if known.standing else self.scenario
            self._paths[known.at] = ClosePaths(day, known.at)
        stock = closes.stock
        shift = on_tick(stock.price + laws.quote_move(bought / stock.paired) * stock.point) - on_tick(stock.price)
        if shift:
            orders = [replace(order, price=order.price and on_tick(order.price - shift)) for order in orders]
        aims, runs = closes.close[_DRAWS_A_RUN // 2 :: _DRAWS_A_RUN].astype(int).tolist(), []
        for seed, aim in enumerate(aims):
            runs.append(self._paths[known.at].run(seed, aim, aims[len(aims) // 2], orders))
            if progress:
                progress(len(runs) / len(aims))
        trades = np.array([each for _, each in runs], float).T
        trades[1] += shift * trades[0]
        return np.repeat([float(move) for move, _ in runs], _DRAWS_A_RUN), trades.repeat(_DRAWS_A_RUN, axis=2)

    def _warnings(self, known: Known, stock: Stock, orders: Sequence[Order], rulings: list[Ruling]) -> tuple[str, ...]:
        found, windows = list(listing_cautions("It", self.scenario.listed_on)), self._schedule.close
        taken = [order for order, ruling in zip(orders, rulings, strict=True) if ruling.lane != NOWHERE]
        net = abs(sum(SIGN[order.side] * order.shares for order in (*known.standing, *taken)))
        if known.standing and orders:
            found.append("Both closes include your earlier orders. The cost is for these shares alone.")
        if net > (most := laws.EVIDENCE_ENDS * stock.paired):
            found.append(
                f"The evidence ends at {round(most):,} shares, half of those that pair without yours. "
                f"For {net:,}{' in all' * bool(known.standing)}, the figures are a guess, and probably too low."
            )
        if known.is_real and not known.real_day and taken and known.indicators[-1].imbalance > most:
            found.append(
                "The imbalance is over half of the shares expected to pair. That is past the evidence, so the cost of "
                "adding to it may be too low."
            )
        if any(ruling.lane == BOOK for ruling in rulings):
            found.append("No evidence covers trading before the close: the model alone decides its cost.")
        if known.forecast and known.forecast.warnings:
            found += known.forecast.warnings
        elif stock.spread * BASIS_POINTS > _WIDEST_SPREAD_SEEN * stock.price:
            found.append("The evidence is from liquid stocks, and this quote is much wider than theirs.")
        late = [order.at for order in taken if order.type is OrderType.LOC and order.at >= windows.limit_ends]
        if late and (assumed := [each.at for each in self._knowledge.references(known, max(late)) if each.assumed]):
            times = " or ".join(map(short_time, assumed))
            found.append(f"No reference price is known for {times}, so the cap on a late LOC is assumed.")
        if self._knowledge.has_own_orders_after(known.at):
            found.append("What you have submitted for a later time is left out.")
        if any(order.seeks_etc for order in orders):
            found.append("No simulated trader uses the Extended Trading Close, so nothing is expected to fill there.")
        if any(order.at < known.at for order in orders):
            found.append(f"The estimate starts from {short_time(known.at)}, with earlier orders entered then.")
        return tuple(found)


def _leg(known: Known, order: Order, limit: Price | None, *, is_io: bool) -> Leg:
    """An IO order stays behind its own side of the quote, and a tested short sale above the bid."""
    is_tested = known.short_sale_test and order.short is Short.TESTED
    return Leg(order.side, order.shares, limit, order.side if is_io else BUY if is_tested else None)


def expect(scenario: Scenario, orders: Sequence[Order], progress: Progress | None = None) -> Expected:
    """The estimate alone, for a caller with no use for a replay. Raises InputError if there can be none."""
    return Estimator(scenario).expect(orders, progress)

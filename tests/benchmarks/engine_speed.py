"""The engine with no window."""

import time
from functools import partial
from itertools import accumulate
from statistics import median, quantiles

from slow_cases import held_back, held_shorts

from crosslens.core.exchange.engine import Exchange, play, play_until
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.orders import SELL, Order, OrderType
from crosslens.core.exchange.model.prices import DOLLAR
from crosslens.core.exchange.model.times import SECOND, clock
from crosslens.core.files.scenarios.file import load_scenario
from crosslens.core.market.simulation import generate

REPEATS = 7


def seconds(action):
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def plain_python_indicator(prices, curves):
    """Only steps A and B of the three prices, with no trace, over lists that are already there."""
    for sides in curves:
        (buy_on_close, demand), (sell_on_close, supply) = (
            [list(accumulate(sizes)) for sizes in side] for side in sides
        )
        rows = zip(prices, reversed(buy_on_close), reversed(demand), sell_on_close, supply, strict=True)
        max(
            (min(buying, selling), -max(bought - selling, sold - buying, 0), price)
            for price, bought, buying, sold, selling in rows
        )


def indicator_row(scenario):
    exchange, start = Exchange(scenario.settings), scenario.count_until(clock(15, 57))
    exchange.apply_all(scenario.events[:start])
    market, times = exchange.market, []
    for event in scenario.events[start : start + 2_000]:
        before = market.auction_book()
        exchange.apply(event)
        took = seconds(lambda: market.auction_book().indicator(market.log.now))
        if market.auction_book() is not before:
            times.append(took)
    interest = market.auction_book().interest

    def sizes(cumulative):
        return [int(cumulative[0]), *(cumulative[1:] - cumulative[:-1]).tolist()]

    far, near = (
        [(sizes(each.on_close), sizes(each.total)) for each in kind.curves]
        for kind in (interest.without_book(), interest)
    )
    prices = interest.prices.tolist()
    plain = median(seconds(lambda: plain_python_indicator(prices, (far, far, near))) for _ in range(50))
    beside = f"plain Python over the same {len(prices):,} levels: {plain * 1e6:,.0f} µs"
    return "One full indicator after an order, with its trace", "300 µs", f"{median(times) * 1e6:.0f} µs", beside


def live_rows(scenario, replay):
    exchange = play_until(scenario, clock(15, 54))
    fork = median(seconds(exchange.fork) for _ in range(REPEATS))
    beside = f"{len(exchange.market.open_orders()):,} open orders"
    yield "Fork at 15:54", "a tenth of a replay", f"{fork * 1e3:.0f} ms, {fork / replay:.2f} of one", beside

    def apply_and_read(number):
        order = Order(exchange.now + SECOND // 20, f"live{number}", SELL, OrderType.MOC, 100)
        list(exchange.apply(order))
        snapshot = Snapshot(exchange.journal, order.at)
        snapshot.live.indicator(order.at)
        snapshot.order_state(snapshot.entered_orders()[-1])

    times = [seconds(lambda number=number: apply_and_read(number)) for number in range(1_000)]
    beside = f"the first, which builds the look-ups: {times[0] * 1e3:.0f} ms"
    measured = f"median {median(times) * 1e3:.2f} ms, 99th {quantiles(times, n=100)[-1] * 1e3:.2f} ms"
    yield "Apply one order and read the new snapshot", "5 ms", measured, beside


def held_back_row():
    few, many = (min(seconds(partial(play, held_back(count))) for _ in range(3)) for count in (300, 3_000))
    return (
        "3,000 orders held back by 3,000 away quotes",
        "12× the time",
        f"{many / few:.1f}×",
        f"300 of each: {few:.3f} s",
    )


def held_shorts_row():
    began = time.process_time()
    play(held_shorts(2_000))
    return (
        "2,000 held short LOC orders and 2,000 bid changes",
        "none",
        f"{time.process_time() - began:.1f} s",
        "processor time",
    )


def rows(workload):
    big = load_scenario(workload)
    stray = Order(clock(15, 41), "stray", SELL, OrderType.LOC, 100, 199_999 * DOLLAR)
    scenarios = big, generate("rebalance", 1, orders=10_000), big.adding(stray)
    rounds = [[seconds(lambda each=each: play(each)) for each in scenarios] for _ in range(REPEATS)]
    whole, tenth, with_stray = map(median, zip(*rounds, strict=True))
    yield indicator_row(big)
    rate = f"{len(big.events) / whole:,.0f} events/s"
    yield "Playing it all with no window", "100,000 events/s", rate, f"{len(big.events):,} events in {whole:.2f} s"
    yield "Ten times the orders", "12× the time", f"{whole / tenth:.1f}×", f"10,000 orders in {tenth:.2f} s"
    yield "With a limit at $199,999", "no extra", f"{with_stray / whole:.2f}×", "the same run without it"
    yield from live_rows(big, whole)
    yield held_back_row()
    yield held_shorts_row()

"""The engine against the brute-force reading in support/oracle.py, on random books."""

from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.prices import format_price
from crosslens.core.exchange.model.times import MINUTE, SECOND, format_time, parse_time
from support import oracle
from support.books import event, order, scenario
from support.naive_book import NaiveBook
from support.oracle import BUY, SELL, WORDS
from support.reopening import PERIOD, reopening
from support.seeded import seeded

# The prices that a book draws on: near the quote, then far enough away to meet the threshold.
GRIDS = [
    (range(99_700, 100_500, 100), [88_000, 89_900, 94_000, 106_000, 110_200, 112_000]),
    (range(100_000, 100_300, 100), [99_000, 101_000]),
    ([9_996, 9_997, 9_999, 10_000, 10_100, 10_200], [9_990, 15_100, 15_300]),
    (range(5_000, 5_008), [4_990, 5_020]),
    (range(1, 7), [12]),
    (range(499_800, 500_400, 100), [484_000, 516_000, 526_000]),
]
SIZES = [100, 100, 100, 200, 200, 300, 500, 50, 30, 130, 1_000]
STYLES = [{}, {}, {}, {"display": 0}, {"display": 50}, {"display": 100}, {"display": 120}, {"post_only": True}]
# The times of the reference prices, and a moment at which a LOC is late.
LATE = {
    "2016": ([], None),
    "2017": (["15:50"], "15:52"),
    "2018": (["15:55"], "15:56"),
    "2019": (["15:55"], "15:56"),
    "2025": (["15:50", "15:55"], "15:56"),
    "2026": (["15:50", "15:55"], "15:56"),
}
FROM_2025 = ("2025", "2026")
every_rule_set = pytest.mark.parametrize("rules", LATE)
seeds = st.integers(0, 2**32)


class Twin:
    """Gives each random order both to the naive book and to a scenario for the engine."""

    def __init__(self, seed, rules, **extra):
        self.random = random = Random(seed)
        self.near, self.far = random.choice(GRIDS)
        self.book, self.events, self.rules, self.extra = NaiveBook(), [], rules, extra
        self.previous_close = random.choice([None, self.price(), self.price() + 30 * (self.near[0] > 10_000)])
        self.security = random.choice(["stock", "stock", "etp"])
        self.is_etp = self.security == "etp" and rules in FROM_2025
        self.shorts, self.carried_over = set(), random.random() < 0.4
        self.short_share = random.choice([0, 0.6])
        if self.near[0] > 10_000 and random.random() < 0.2:
            self.previous_close = self.price() * 10 // 9 + 1  # The test starts at about the middle of the book.
        self.book.previous_close, self.book.testing = self.previous_close, self.carried_over

    def price(self, far=0.0):
        return self.random.choice(self.far if self.random.random() < far else self.near)

    def write(self, kind, limit, at, side=None, **keys):
        name, shares = f"o{len(self.events)}", self.random.choice(SIZES)
        side = side or self.random.choice([BUY, SELL])
        word = WORDS[side]
        if side == SELL and self.random.random() < self.short_share:
            word = self.random.choice(["short", "short", "short", "short_exempt"])
        if word == "short":
            self.shorts.add(name)
        self.events.append(order(name, f"{word} {shares} {kind} {format_price(limit) if limit else ''}", at, **keys))
        return name, side, shares

    def enter(self, written, limit, **style):
        self.book.enter(*written, limit, **style, short=written[0] in self.shorts)

    def continuous(self, at, most):
        for _ in range(self.random.randint(0, most)):
            style = self.random.choice(STYLES)
            limit = self.price(far=0.1)
            lean = BUY if limit < self.near[len(self.near) // 2] else SELL
            side = lean if self.random.random() < 0.7 and not self.book.halted else None
            self.enter(self.write("LIMIT", limit, at, side, **style, **self.extra), limit, **style)

    def midpoint_peg(self, at):
        bid, ask = self.book.national(BUY), self.book.national(SELL)
        if bid and ask and ask - bid > 1 and self.random.random() < 0.3:
            written = self.write("LIMIT", None, at, peg="midpoint", **self.extra)
            self.enter(written, (bid + ask + 1) // 2, display=0)

    def for_cross(self, at, most, kinds=("MOC", "LOC", "LOC", "IO")):
        for _ in range(self.random.randint(0, most)):
            kind = self.random.choice(kinds)
            limit = None if kind[0] == "M" else self.price(far=0.25)
            name, side, shares = self.write(kind, limit, at)
            self.book.wait(name, side, "io" if "IO" in kind else "close", shares, limit, short=name in self.shorts)

    def auction_book(self, lots=None, **parameters):
        anchor = self.book.trades[-1][0] if self.book.trades else self.previous_close
        lots = self.book.lots if lots is None else lots
        if self.book.testing:
            lots = oracle.with_short_prices(lots, self.book.national(BUY), self.book.national(SELL))
        return oracle.auction_book(lots, anchor, etp=self.is_etp, counts_book=self.rules == "2016", **parameters)

    def play(self):
        close = self.previous_close and format_price(self.previous_close)
        settings = {"security": self.security, "previous_close": close, "short_sale_test": self.carried_over}
        return play(scenario(self.events, rules=self.rules, **settings))


def published(journal, at):
    indicator = journal.record.indicators[journal.indicator_count(parse_time(at)) - 1]
    fields = {name: getattr(indicator, name) for name in ("paired", "imbalance", "side", "reference", "near", "far")}
    market = None if indicator.market is None else indicator.market.word
    return fields | {"market": market, "bid": indicator.bid, "ask": indicator.ask}


def assert_same_cross(journal, expected):
    cross = journal.record.crosses[0]
    if not expected:
        assert cross.price is None
        return
    price, shares, step, fills = expected
    assert (cross.price, cross.shares, cross.decided_by) == (price, shares, step)
    filled = dict.fromkeys(fills, 0)
    for index, _, _, got in (row for queue in cross.queues for row in queue.tolist()):
        filled[journal.order(index).id] += got
    assert filled == fills


@every_rule_set
@seeded(25)
@given(seed=seeds)
def test_the_close_agrees_with_the_oracle(rules, seed):
    twin = Twin(seed, rules)
    twin.for_cross("15:20", 3)
    twin.continuous("15:30", 9)
    twin.midpoint_peg("15:31")
    twin.for_cross("15:40", 5)
    reference_times, late_at = LATE[rules]
    references = {}
    for at in reference_times:
        references[at] = twin.auction_book()[0]
        if at == "15:50" and rules in FROM_2025:
            twin.for_cross("15:52", 2)
    caps = [(each["reference"], each["side"]) for each in references.values() if each["paired"] and each["reference"]]
    for _ in range(twin.random.randint(0, 2) if late_at else 0):
        limit = twin.price(far=0.25)
        name, side, shares = twin.write("LOC", limit, late_at)
        if held := oracle.late_limit(side, limit, caps):
            twin.book.wait(name, side, "close", shares, held, short=name in twin.shorts)
    twin.for_cross("15:59", 1, ["IO"])
    indicator, cross = twin.auction_book()
    journal = twin.play()
    for at, expected in references.items():
        early = {"near": None, "far": None, "market": None} if at == "15:50" and rules in FROM_2025 else {}
        assert published(journal, at) == expected | early
    assert published(journal, "15:59:59") == indicator
    assert_same_cross(journal, cross)
    for name, shares in cross[3].items() if cross else ():
        state = journal.order_state(journal.find_order(name))
        assert state.filled == shares + twin.book.filled[name]


@every_rule_set
@seeded(8)
@given(seed=seeds)
def test_the_open_agrees_with_the_oracle(rules, seed):
    twin = Twin(seed, rules, tif="extended")
    twin.book.previous_close = None  # No trade before the open starts the price test.
    twin.for_cross("08:50", 3, ["MOO", "LOO", "OIO"])
    twin.continuous("09:00", 8)
    twin.midpoint_peg("09:01")
    twin.for_cross("09:20", 6, ["MOO", "LOO", "LOO", "OIO"])
    twin.events.append(event("away_trade", "09:00", shares=100, price="10.00"))
    indicator, cross = twin.auction_book(kind="open")
    if cross:
        side = "bid" if cross[0] > (twin.previous_close or 0) else "ask"
        benchmarks = [each for each in (twin.previous_close, indicator[side]) if each]
        percent = 5 if twin.is_etp else 10
        cross = any(abs(cross[0] - each) <= max(5_000, each * percent / 100) for each in benchmarks) and cross
    journal = twin.play()
    assert published(journal, "09:29:59") == indicator
    assert_same_cross(journal, cross)


@every_rule_set
@seeded(8)
@given(seed=seeds)
def test_the_halt_cross_agrees_with_the_oracle(rules, seed):
    twin = Twin(seed, rules)
    twin.continuous("15:00", 6)
    twin.for_cross("15:01", 2)
    twin.events += [event("halt", "15:10"), event("resume", "15:12")]
    twin.book.halted = True
    twin.continuous("15:11", 8)
    indicator, cross = twin.auction_book([lot for lot in twin.book.lots if lot.role == "book"], kind="stopped")
    journal = twin.play()
    assert published(journal, "15:11:59") == indicator
    if rules not in FROM_2025 or journal.record.crosses[0].kind == "halt":  # Collars can hold it until the close.
        assert_same_cross(journal, cross)


@pytest.mark.parametrize(("rules", "do"), [("2018", "pause"), ("2025", "pause"), ("2025", "halt")])
@seeded(12)
@given(seed=seeds)
def test_collars_and_the_time_of_reopening_agree_with_the_oracle(rules, do, seed):
    twin, start = Twin(seed, rules), parse_time("15:25")
    random, book = twin.random, twin.book
    twin.previous_close = middle = random.choice([12_000, 29_000, 31_000, 101_000])
    twin.near = twin.far = [middle * percent // 10_000 * 100 for percent in range(88, 150, 4)]
    bands, up = (middle - 1_000, middle + 1_000), random.random() < 0.5
    keys = {
        "direction": "up" if up else "down",
        "lower_band": format_price(bands[0]),
        "upper_band": format_price(bands[1]),
    }
    twin.events += [event(do, "15:25", **keys)] if do == "pause" else [event(do, "15:00"), event("quoting", "15:25")]
    book.halted, crosses = True, {}
    for second in [1, *sorted(random.sample(range(2, 4 * PERIOD), 3))]:
        for _ in range(4 if second == 1 else 1):
            limit = random.choice([None, twin.price(), twin.price(), twin.price()])
            name, side, shares = twin.write("LIMIT" if limit else "MARKET", limit, format_time(start + second * SECOND))
            book.wait(name, side, "book", shares, limit)
        crosses[second] = twin.auction_book(kind="stopped")[1]
        price, shares = (crosses[second] or (None, 0))[:2]
        left = next((word for side, word in WORDS.items() if oracle.market_shares(book.lots, side) > shares), None)
        crosses[second] = price, left, crosses[second]

    def before(second):
        return crosses[max(each for each in crosses if each < second)]

    reference = bands[up] if do == "pause" else middle
    second, collars = reopening(lambda second: before(second)[:2], reference, bands if do == "pause" else None)
    journal = twin.play()
    halts = [state.halt for at, state in journal.record.states if state.halt and at <= start + 20 * MINUTE]
    assert list({halt.extensions: halt.collars.prices for halt in halts if halt.collars}.values()) == collars
    if second is None:
        assert journal.record.crosses[0].at > start + 20 * MINUTE
    else:
        assert journal.record.crosses[0].at == start + second * SECOND
        assert_same_cross(journal, before(second)[2])


@every_rule_set
@seeded(6)
@given(seed=seeds)
def test_the_close_after_a_pause_agrees_with_the_oracle(rules, seed):
    twin = Twin(seed, rules)
    twin.near, twin.far = GRIDS[0]
    twin.previous_close = twin.book.previous_close = 100_000
    twin.continuous("15:00", 6)
    twin.for_cross("15:01", 6, ["MOC", "LOC", "LOC", "IO"] if rules in FROM_2025 else ["LOC", "LOC", "IO"])
    twin.events.append(event("pause", "15:59", direction="up", lower_band="9.50", upper_band="10.00"))
    twin.book.halted = True
    twin.continuous("15:59:10", 5)
    indicator, cross = twin.auction_book(kind="stopped", bounds=(95_000, 110_000) if rules in FROM_2025 else None)
    journal = twin.play()
    assert published(journal, "15:59:59") == indicator
    assert_same_cross(journal, cross)


@seeded(40)
@given(seed=seeds)
def test_continuous_matching_agrees_with_the_naive_book(seed):
    twin = Twin(seed, "2016")
    random, book = twin.random, twin.book
    for _ in range(random.randint(1, 30)):
        twin.continuous("15:00", 2)
        resting = [lot.id for lot in book.lots if not lot.post_only]
        action, limit = random.choice(["cancel", "modify", "market", "ioc"]), twin.price()
        if action == "market":
            twin.enter(twin.write("MARKET", None, "15:00"), None)
        elif action == "ioc":
            twin.enter(twin.write("LIMIT", limit, "15:00", tif="ioc"), limit, ioc=True)
        elif resting and action == "cancel":
            twin.events.append(event("cancel", "15:00", id=(name := random.choice(resting))))
            book.cancel(name)
        elif resting:
            name, shares, limit = random.choice(resting), random.choice(SIZES), random.choice([None, limit])
            price = {"price": format_price(limit)} if limit else {}
            twin.events.append(event("modify", "15:00", id=name, shares=shares, **price))
            book.modify(name, shares, limit)
    journal = twin.play()
    assert [(price, shares) for _, price, shares, _ in journal.record.trades.tolist()] == book.trades
    states = [journal.order_state(index, parse_time("15:01")) for index in journal.order_events.tolist()]
    assert {state.order.id: state.filled for state in states if state.filled} == book.filled
    assert {state.order.id: state.left for state in states if state.left} == {lot.id: lot.shares for lot in book.lots}


@seeded(60)
@given(seed=seeds)
def test_reserve_orders_in_one_queue_trade_and_cross_as_in_the_naive_book(seed):
    twin = Twin(seed, "2026")
    random, book, limit = twin.random, twin.book, twin.price()
    twin.short_share = 0
    for _ in range(random.randint(5, 40)):
        name, action = f"o{len(twin.events)}", random.choice(["rest", "take", "take", "take", "reduce"])
        if action == "rest":
            shares, display = random.choice([150, 400, 1_000]), random.choice([50, 100, 100, 120, 1_000])
            twin.events.append(order(name, f"sell {shares} LIMIT {format_price(limit)}", "15:00", display=display))
            book.enter(name, SELL, shares, limit, display)
        elif action == "take":
            twin.events.append(order(name, f"buy {(shares := random.choice([10, 30, 70, 140]))} MARKET", "15:00"))
            book.enter(name, BUY, shares, None)
        elif book.lots and (lot := book.lots[0]).shares > 1:
            twin.events.append(event("modify", "15:00", id=lot.id, shares=(shares := random.randrange(1, lot.shares))))
            book.modify(lot.id, shares, None)
    twin.events.append(order("fund", f"buy {(shares := random.randrange(1, 500))} MOC", "15:40"))
    book.wait("fund", BUY, "close", shares, None)
    journal = twin.play()
    assert [
        (price, shares) for _, price, shares, _ in journal.trades_until(parse_time("15:01")).tolist()
    ] == book.trades
    assert_same_cross(journal, twin.auction_book()[1])


@every_rule_set
@seeded(10)
@given(seed=seeds)
def test_a_close_without_a_cross_is_the_last_round_lot_of_the_naive_book(rules, seed):
    twin = Twin(seed, rules)
    twin.security, twin.near, twin.far = "stock", *GRIDS[0]
    twin.previous_close = twin.book.previous_close = 100_050
    twin.continuous("15:00", 14)
    twin.events.append(event("halt", "15:30"))
    sales = [price for price, shares in twin.book.trades if shares >= 100]
    assert twin.play().record.official_close.price == (sales or [twin.previous_close])[-1]

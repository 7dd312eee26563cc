"""A slow second reading of the rules, to check the engine against. It imports nothing from crosslens.

Orders sit in one plain list. Every candidate price is tried by really queueing and filling the orders at it.
Prices are integers in $0.0001, and a side is +1 to buy and -1 to sell.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf

BUY, SELL = 1, -1
WORDS = {BUY: "buy", SELL: "sell"}


@dataclass
class Lot:
    """`role` is "close" for MOC, LOC, MOO and LOO orders, "io" for IO and OIO, and "book" for the continuous book."""

    id: str
    side: int
    role: str
    shares: int
    limit: int | None
    time: int
    slices: tuple[tuple[int, int], ...] = ()  # The time and the shares of each displayed slice, oldest first.
    display: int | None = None
    post_only: bool = False
    deemed: bool = False
    own_limit: int | None = None
    short: bool = False
    asked: int | None = None  # A short sale's limit as sent.
    allowed: int | None = None  # The lowest price that the test left it, before any move as Post-Only.
    free: bool = False  # A short sale that was displayed above the national best bid.

    @property
    def shown(self):
        return sum(shares for _, shares in self.slices)


def is_tick(price):
    return price < 10_000 or price % 100 == 0


def next_tick(price, direction):
    price += direction
    while not is_tick(price):
        price += direction
    return price


def is_willing(lot, price):
    return lot.limit is None or lot.side * (lot.limit - price) >= 0


def is_through(lot, price):
    return lot.limit is not None and lot.side * (lot.limit - price) > 0


def best(lots, side):
    return max((lot.limit for lot in lots if lot.side == side and lot.limit), key=lambda p: side * p, default=None)


def with_deemed_prices(lots):
    def counted(lot):
        lock = best([other for other in lots if other.post_only], -lot.side)
        if lot.role == "book" and lot.display == 0 and lot.limit and lock and is_willing(lot, lock):
            return replace(lot, limit=behind, deemed=True) if (behind := next_tick(lock, -lot.side)) else lot
        return lot

    return [counted(lot) for lot in lots]


def with_io_prices(lots, anchor):
    book, working = [lot for lot in lots if lot.role == "book"], []
    for lot in lots:
        if lot.role != "io":
            working.append(lot)
            continue
        cap, other = best(book, lot.side), best(book, -lot.side) or anchor
        if cap is None and other:
            cap = next_tick(other, -lot.side)
        if cap:
            working.append(replace(lot, limit=min(cap, lot.limit, key=lambda p: lot.side * p), own_limit=lot.limit))
    return working


def round_lot_best(lots, side, round_lot):
    """The best price at which the displayed shares there or better make a round lot."""
    shown = [lot for lot in lots if lot.side == side and lot.shown]
    enough = [lot for lot in shown if sum(each.shown for each in shown if is_willing(each, lot.limit)) >= round_lot]
    return best(enough, side)


def with_short_prices(lots, bid, ask):
    """The short sales that wait for a cross, as the price test counts them under this national quote."""
    if bid is None:
        return lots
    lowest = bid + 50 if bid >= 10_000 and ask == bid + 100 else next_tick(bid, 1)
    return [
        replace(lot, limit=max(lot.limit or 0, lowest)) if lot.short and lot.role != "book" else lot for lot in lots
    ]


def volume(lots, price):
    return min(sum(lot.shares for lot in lots if lot.side == side and is_willing(lot, price)) for side in WORDS)


def imbalance(lots, price):
    for side in WORDS:
        willing = [lot for lot in lots if is_willing(lot, price)]
        on_close = sum(lot.shares for lot in willing if lot.side == side and lot.role == "close")
        if (excess := on_close - sum(lot.shares for lot in willing if lot.side != side)) > 0:
            return excess, side
    return 0, None


def fills(lots, price, kind="close"):
    """Shares filled by id. A halt cross and a close after a stop go by price, then time."""
    queue = []
    for lot in (lot for lot in lots if is_willing(lot, price)):
        if lot.limit is None:
            queue.append(((0, 0, 0, lot.time), lot, lot.shares))
        elif kind == "stopped":
            ranked_at = price if lot.own_limit else lot.limit
            queue.append(((1, -lot.side * ranked_at, not lot.deemed, lot.time), lot, lot.shares))
        elif is_through(lot, price) or lot.deemed:
            ranked_at = lot.own_limit if kind == "open" and lot.own_limit else lot.limit
            queue.append(((1, -lot.side * ranked_at, not lot.deemed, lot.time), lot, lot.shares))
        elif lot.role == "book":
            queue += [((2, 0, 0, time), lot, shares) for time, shares in lot.slices]
            queue.append(((3, 0, 0, lot.time), lot, lot.shares - lot.shown))
        else:
            queue.append(((2, 0, 0, lot.time), lot, lot.shares))
    filled = {lot.id: 0 for lot in lots}
    room = dict.fromkeys(WORDS, volume(lots, price))
    for _, lot, shares in sorted(queue, key=lambda place: place[0]):
        shares = min(shares, room[lot.side])
        room[lot.side] -= shares
        filled[lot.id] += shares
    return filled


def left_over(lots, price):
    filled = fills(lots, price)
    return [lot for lot in lots if filled[lot.id] < lot.shares]


def attracts(lots, price):
    """Whether step (C) counts this as an entered price at which shares are left."""
    filled, left = fills(lots, price), left_over(lots, price)
    here = [lot for lot in lots if lot.limit == price]
    for side in {lot.side for lot in left if lot.limit == price}:
        mine = [lot for lot in left if lot.side == side]
        if imbalance(lots, price)[1] == side and any(lot.limit == price and lot.role == "close" for lot in mine):
            return True
        either_side = any(lot.side == side and lot.role != "book" for lot in here)
        trades = any(filled[lot.id] for lot in here if either_side or lot.side == side)
        if trades and not any(lot.limit is None or is_through(lot, price) for lot in mine):
            return True
    return False


def candidates(lots, anchor, bounds):
    """Nothing changes beyond the outermost price, so three ticks past it stand for all the rest."""
    marks = {lot.limit for lot in lots if lot.limit} | ({anchor} if anchor else set())
    low, high = bounds
    span = {min(max(price, low or 1), high or inf) for price in marks or {100_000}}
    first, last = min(span), max(span)
    for _ in range(3):
        first, last = max(next_tick(first, -1), 1), next_tick(last, 1)
    ticks = {*range(first, min(last + 1, 10_000)), *range(max(first, 10_000), last + 1, 100)}
    return sorted(price for price in ticks | marks if (low or price) <= price <= (high or price))


@dataclass
class Choice:
    price: int | None
    shares: int
    imbalance: int
    side: int | None
    step: str


def choose(lots, anchor, bounds=(None, None)):
    """Steps (A) to (D)."""

    def keep_least(prices, measure):
        values = [measure(price) for price in prices]
        least = min(values)
        return [price for price, value in zip(prices, values, strict=True) if value == least]

    def step_c(prices):
        prices = [p for p in prices if not any(is_through(lot, p) for lot in left_over(lots, p))] or prices
        found = [price for price in prices if price in entered and attracts(lots, price)]
        return [price for price in prices if found[0] <= price <= found[-1]] if found else prices

    def step_d(prices):
        survivors = [price for price in prices if price in entered]
        target = anchor or (survivors and (survivors[0] + survivors[-1] + 1) // 2)
        if not target:
            return []
        return keep_least(sorted({*prices, target}) if not anchor else prices, lambda p: abs(p - target))[:1]

    entered = {lot.limit for lot in lots}
    steps = {
        "A": lambda prices: keep_least(prices, lambda price: -volume(lots, price)),
        "B": lambda prices: keep_least(prices, lambda price: imbalance(lots, price)[0]),
        "C": step_c,
        "D": step_d,
    }
    kept = candidates(lots, anchor, bounds)
    for name, step in steps.items():
        before, kept = kept, step(kept)
        if len(kept) <= 1:
            at = (kept or before)[0]
            return Choice(kept[0] if kept else None, volume(lots, at), *imbalance(lots, at), name)
    raise AssertionError("step D leaves one price at most")


def threshold(bid, ask, etp, kind):
    middle = Fraction(bid + ask, 2)
    reach = max(5_000, middle * Fraction((3 if middle > 500_000 and kind == "close" else 5) if etp else 10, 100))
    low, high = max(-int((reach - bid) // 1), 1), int(ask + reach)
    return low if is_tick(low) else next_tick(low, 1), high if is_tick(high) else next_tick(high, -1)


def within(lots, anchor, band):
    """Steps (A) to (E), with the choice as it was before (E)."""
    free = choose(lots, anchor)
    if band and free.shares and free.price and not band[0] <= free.price <= band[1]:
        return replace(choose(lots, anchor, band), step="E"), free
    return free, free


def auction_book(lots, fallback, *, kind="close", etp=False, counts_book=False, bounds=None):
    """The indicator's fields, and the cross as (price, shares, step, fills). `fallback` is the anchor with no quote."""
    lots = with_deemed_prices(lots)
    if kind == "stopped":
        bid = ask = None
        lots = auction = [replace(lot, role="close", own_limit=lot.limit if lot.role == "io" else None) for lot in lots]
        near, far = within(lots, fallback, bounds)
        reference = near if near.shares else Choice(None, 0, near.imbalance, near.side, "")
        far_price = far.price if far.shares else None
    else:
        bid, ask = (best([lot for lot in lots if lot.shown], side) for side in WORDS)
        anchor = (bid + ask + 1) // 2 if bid and ask else fallback
        lots = with_io_prices(lots, anchor)
        auction = [lot for lot in lots if lot.role != "book"]
        near, _ = within(lots, anchor, threshold(bid, ask, etp, kind) if bid and ask else None)
        far = choose(auction, anchor)
        reference = choose(lots if counts_book else auction, anchor, (bid, ask))
        market_left = any(market_shares(auction, side) > far.shares for side in WORDS)
        far_price = far.price if far.shares and not market_left else None
    near_price = near.price if near.shares else None
    side = WORDS.get(reference.side) or ("none" if reference.shares else "insufficient")
    indicator = {
        "paired": reference.shares,
        "imbalance": reference.imbalance,
        "side": side,
        "reference": None if side == "insufficient" else reference.price,
        "near": near_price,
        "far": far_price,
        "market": market_side(lots, near_price, near.shares) or market_side(auction, far_price, far.shares),
        "bid": bid,
        "ask": ask,
    }
    return indicator, near_price and (near_price, near.shares, near.step, fills(lots, near_price, kind))


def market_shares(lots, side):
    return sum(lot.shares for lot in lots if lot.side == side and lot.limit is None)


def market_side(lots, price, shares):
    if price is None:
        return next((word for side, word in WORDS.items() if market_shares(lots, side) > shares), None)
    left = [lot for lot in left_over(lots, price) if lot.role == "close"]
    return next((WORDS[lot.side] for lot in left if lot.limit is None or is_through(lot, price)), None)


def late_limit(side, limit, references):
    """A late LOC's price given each (reference, imbalance side) that had paired shares, or None if it is rejected."""
    caps = []
    for price, leaning in references:
        if not is_tick(price):
            price = next_tick(price, 1 if leaning == "buy" or (leaning != "sell" and price % 100 >= 50) else -1)
        caps.append(side * price)
    return side * min(side * limit, max(caps)) if caps else None

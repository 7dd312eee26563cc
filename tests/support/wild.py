"""Random scenarios that mix every kind of event and attribute, crowded around the moments when the rules change."""

from random import Random

from crosslens.core.exchange.model.prices import format_price
from crosslens.core.exchange.model.times import MINUTE, SECOND, format_time, parse_time
from support.books import scenario

_MORNING = ["09:14", "09:24", "09:25", "09:27", "09:28", "09:29", "09:29:30", "09:30", "09:31"]
_BEFORE_CLOSE = [20, 16, 15, 12, 11, 10, 9, 6, 5, 4, 2, 1, 0, -1, -2, -6]
_GRIDS = [
    [*range(99_700, 100_400, 100)] * 3 + [85_000, 115_000, 100_050],
    [9_997, 9_998, 9_999, 10_000, 10_100, 10_200],
    [1, 2, 3, 4],
    [1_999_999_800, 1_999_999_900, 2_000_000_000],
]
_ATTRIBUTES = {
    "display": [0, 0, 50, 100, 5_000],
    "tif": ["ioc", "extended", "extended", "gtc", "GTMC", "MGTC"],
    "late": ["reject"],
    "post_only": [True],
    "cross": ["open", "close", "both"],
    "peg": ["primary", "market", "midpoint", "market_maker"],
    "via": ["OUCH", "FLITE", "RASH", "QIX", "FIX"],
    "price_to_display": [True],
    "supplemental": [True],
    "iso": [True],
    "routable": [True],
    "attributed": [True],
    "trade_now": [True],
}
_COMMON = ["display", "tif", "tif", "post_only", "cross", "peg"] * 3


def with_extended_close(events, random, close, price):
    """The events with LOC orders that ask to trade on, a pair to cross, and ETC orders around the five minutes."""

    def order(name, at, kind, **keys):
        side, shares = random.choice(["buy", "sell"]), random.choice([100, 300, 700])
        return {"at": format_time(at), "do": "order", "id": name, "side": side, "type": kind, "shares": shares} | keys

    early = close - 18 * MINUTE
    more = [order(f"e{side}", early, "MOC", side=side) for side in ("buy", "sell")]
    more += [order(f"l{number}", early, "LOC", price=price, etc=True) for number in range(3)]
    for number in range(random.randint(0, 12)):
        at = close + random.choice([-1, 0, 20 * SECOND, MINUTE, 2 * MINUTE, 3 * MINUTE, 5 * MINUTE - 1, 5 * MINUTE])
        request = {"at": format_time(at), "id": random.choice(["l0", "l1", "x0", "x1"])}
        requests = [request | {"do": "cancel"}, request | {"do": "modify", "shares": random.choice([50, 900])}]
        more.append(random.choice([order(f"x{number}", at, "ETC")] * 5 + requests))
    return sorted([*events, *more], key=lambda event: parse_time(event["at"]))


def wild_scenario(seed):
    random, extra = Random(seed), Random(f"extended {seed}")
    rules = random.choice(["2016", "2017", "2018", "2019", "2025", "2025"])
    if rules == "2025" and Random(f"newest {seed}").random() < 0.4:
        rules = "2026"
    close = parse_time(random.choice(["16:00", "16:00", "16:00", "13:00", "10:00"]))
    grid = random.choice([_GRIDS[0], *_GRIDS])
    moments = [close - lead * MINUTE for lead in _BEFORE_CLOSE]
    if close < parse_time("11:00") or random.random() < 0.1:
        moments += map(parse_time, _MORNING)
    if random.random() < 0.05:
        moments += [close + 61 * MINUTE, close + 240 * MINUTE, parse_time("03:59")]

    marks = Random(f"short {seed}")  # Its own stream, so that a seed's other choices do not depend on it.
    sells = marks.choice([["sell"], ["sell", "short", "short", "short_exempt"]])

    def price():
        return format_price(random.choice(grid))

    def size():
        return random.choice([40, 100, 100, 200, 300, 700, 60_000])

    def new_order(name):
        kind = random.choice(["LIMIT"] * 12 + ["MOC", "LOC", "LOC", "IO", "MARKET", "MOO", "LOO", "OIO"])
        keys = random.choices(
            [*_ATTRIBUTES, *_COMMON], k=random.choice([0, 1, 1, 2, 3] if kind == "LIMIT" else [0, 0, 1])
        )
        table = {key: random.choice(_ATTRIBUTES[key]) for key in keys}
        if kind not in ("MOC", "MOO", "MARKET") and ("peg" not in table or random.random() < 0.5):
            table["price"] = price()
        side = random.choice(["buy", "sell"])
        return table | {
            "id": name,
            "side": marks.choice(sells) if side == "sell" else side,
            "type": kind,
            "shares": size(),
        }

    def keys_of(do, number, at):
        target = {"id": f"o{random.randrange(number + 1)}", "error": random.random() < 0.4}
        procedure = random.choice(["secondary"] if rules >= "2025" else ["primary", "secondary"])
        resolved = random.choice([{}, {"resolved": format_time(max(at, close + 3 * MINUTE))}])
        return {
            "order": new_order(f"o{number}"),
            "cancel": target,
            "modify": target | random.choice([{"shares": size()}, {"price": price()}]),
            "away_trade": {"shares": size(), "price": price()},
            "away_quote": {key: price() for key in ("bid", "ask") if random.random() < 0.85},
            "pause": {
                "direction": random.choice(["up", "down"]),
                "lower_band": format_price(grid[0]),
                "upper_band": format_price(grid[2]),
            },
            "disruption": {"procedure": procedure, "alternate_close": price()} | resolved,
        }.get(do, {})

    kinds = ["order"] * 30 + ["cancel", "modify", "modify", "modify", "away_trade"]
    kinds += random.choice([[], ["away_quote"] * 4])
    kinds += random.choice([[], [], ["pause"], ["halt", "resume", "resume"], ["pause", "halt", "resume", "disruption"]])
    kinds += random.choice([[], [], [], [], ["disruption"]])
    kinds += ["quoting"] * ("halt" in kinds and seed % 2)
    times = sorted(
        random.choice(moments) + random.choice([0, 0, -1, 20 * SECOND]) for _ in range(random.randint(0, 70))
    )
    events = [
        {"at": format_time(at), "do": (do := random.choice(kinds))} | keys_of(do, number, at)
        for number, at in enumerate(times)
    ]
    if extra.random() < 0.4:
        events = with_extended_close(events, extra, close, format_price(grid[1]))
    auxiliary = {
        "loc_entry_ends": format_time(close - 15 * MINUTE),
        "io_entry_ends": format_time(close - 3 * MINUTE),
        "indicator_starts": format_time(close - 20 * MINUTE),
        "indicator_seconds": 7,
        "threshold_percent": 1,
    }
    return scenario(
        events,
        rules=rules,
        close=format_time(close),
        previous_close=random.choice([None, price(), price()]),
        short_sale_test=marks.random() < 0.4,
        round_lot=marks.choice([None, None, 100, 250]),
        security=random.choice(["stock", "etp"]),
        auxiliary=dict(random.sample(sorted(auxiliary.items()), random.choice([0, 0, 0, 2]))),
    )

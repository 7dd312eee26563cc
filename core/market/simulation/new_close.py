"""A whole close, from a preset and a seed."""

from msgspec.structs import replace

from crosslens.core.exchange.engine import Exchange, collector_paused
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.orders import SIDES, SIGN
from crosslens.core.exchange.model.prices import CENT, DOLLAR, Price, dollars, tick_size
from crosslens.core.exchange.model.scenario import MAX_EVENTS, NEWEST_RULES, Origin, Scenario
from crosslens.core.exchange.model.times import SECOND
from crosslens.core.exchange.trading.market import Market
from crosslens.core.market.simulation import on_close
from crosslens.core.market.simulation.continuous import ContinuousFlow, deep_orders, quote_times
from crosslens.core.market.simulation.mix import Mix
from crosslens.core.market.simulation.offsetting import offsetting_flow
from crosslens.core.market.simulation.presets import Preset, preset_named
from crosslens.core.market.simulation.public import PublicMarket
from crosslens.core.market.simulation.rng import MILLISECOND, Rng, split
from crosslens.core.market.simulation.stock import Stock, on_tick
from crosslens.core.market.simulation.traders import Action, SimulatedTraders

MIN_ORDERS = 4
PRICE_RANGE = (CENT, 100_000 * DOLLAR)
PAIRED_RANGE = (100, 500_000_000)
LEAST_PAIRED_PER_ORDER = 5
READ_EVERY = 10 * SECOND
MOST_DEEP_ORDERS = 30
START_LEAD = 30 * SECOND
# The planned MOC orders stop this far short of their totals, since a top-up can only add.
PLANNED_PART = 0.93


def generate(
    preset: str = "typical",
    seed: int = 1,
    *,
    orders: int | None = None,
    price: Price | None = None,
    spread: Price | None = None,
    paired: int | None = None,
    imbalance: int | None = None,
) -> Scenario:
    """A close of exactly `orders` orders. The same arguments give the same events on every platform.

    `price` and `spread` are those of the first quote, `paired` is the shares that cross, and `imbalance` is that of
    the 15:50 indicator, with buy positive. What is left out comes from the preset.
    """
    chosen = preset_named(preset)
    orders = chosen.orders if orders is None else orders
    if not MIN_ORDERS <= orders <= MAX_EVENTS:
        raise InputError(
            f"orders must be from {MIN_ORDERS} (a bid, an offer and a MOC order on each side) to {MAX_EVENTS:,}, "
            f"not {orders:,}."
        )
    rng = Rng(seed, chosen.title)
    paired, imbalance = _shares(rng, chosen, orders, paired, imbalance)
    stock = Stock(*_quote(chosen, price, spread), paired)
    empty = Scenario(
        title=chosen.title,
        notes=f"{chosen.summary} The orders are simulated, from the {preset.lower()} preset with seed {seed}.",
        previous_close=on_tick(stock.price + 60 * stock.point * rng.normal()),
        rules=NEWEST_RULES,
        security=chosen.security,
        origin=Origin.GENERATED,
    )
    with collector_paused():
        exchange = Exchange(empty, every_indicator=False)
        traders = SimulatedTraders(PublicMarket(exchange), stock, spare_events=MAX_EVENTS - orders)
        windows = exchange.market.schedule.close
        traders.follow(_plan(rng, stock, exchange.market, orders, imbalance))
    return replace(empty, events=tuple(traders.events), start=windows.indicators_from - START_LEAD)


def _quote(preset: Preset, price: Price | None, spread: Price | None) -> tuple[Price, Price]:
    price = preset.price if price is None else price
    if not PRICE_RANGE[0] <= price <= PRICE_RANGE[1]:
        raise InputError(f"the price must be from $0.01 to $100,000, not {dollars(price)}.")
    tick = tick_size(price)
    if spread is None:
        return price, max(preset.spread * price // preset.price // tick, 1) * tick
    if not tick <= spread <= price // 5:
        raise InputError(
            f"at {dollars(price)} the spread must be from {dollars(tick)}, one tick, to {dollars(price // 5)}, "
            f"a fifth of the price, not {dollars(spread)}."
        )
    return price, spread


def _shares(rng: Rng, preset: Preset, orders: int, paired: int | None, imbalance: int | None) -> tuple[int, int]:
    """The paired shares and the imbalance. Both are drawn even if given, so that giving one shifts no later draw."""
    size, tilt = rng.factor(preset.variety), SIGN[rng.side()] * (1 + preset.variety * rng.normal())
    least = LEAST_PAIRED_PER_ORDER * orders
    if paired is None:
        paired = min(max(int(round(preset.paired * size, -2)), 4 * least, 3 * abs(imbalance or 0)), PAIRED_RANGE[1])
    if not PAIRED_RANGE[0] <= paired <= PAIRED_RANGE[1]:
        raise InputError(f"paired shares must be from {PAIRED_RANGE[0]} to {PAIRED_RANGE[1]:,}, not {paired:,}.")
    if paired < least:
        raise InputError(
            f"{paired:,} paired shares are too few to spread over {orders:,} orders. "
            f"Ask for at least {least:,} shares, or at most {paired // LEAST_PAIRED_PER_ORDER:,} orders."
        )
    if imbalance is None:
        imbalance = on_close.as_shown(paired * preset.imbalance / preset.paired * tilt, paired)
    if abs(imbalance) > paired:
        raise InputError(
            f"an imbalance of {abs(imbalance):,} shares is more than the {paired:,} paired at the close, which "
            "include it. Raise the paired shares or lower the imbalance."
        )
    return paired, imbalance


def _plan(rng: Rng, stock: Stock, market: Market, orders: int, imbalance: int) -> list[Action]:
    windows = market.schedule.close
    start, published = windows.market_ends - on_close.FLOW_LEAD, windows.indicators_from
    top_ups = min(orders // 2 - 1, 2)
    mix = Mix.of(orders - 2 - 2 * top_ups)
    before, after = split(mix.continuous, (1, 4))
    deep = min(mix.depth // 8, MOST_DEEP_ORDERS)
    most = mix.depth // 2 - deep
    flow = ContinuousFlow(rng, stock, most)
    return [
        flow.first_quote(start),
        *flow.first_depth(start, mix.depth - 2 * deep),
        *(action for side in SIDES for action in deep_orders(stock, start, side, deep)),
        *flow.stretch(start, published, before, most),
        *flow.stretch(published, windows.cross_at, after, most, quote_times(windows)),
        *on_close.standing_io_orders(rng, stock, start, published - SECOND, mix.standing_io),
        *_on_close_flow(rng, stock, market, mix, imbalance, top_ups),
        *offsetting_flow(rng, windows, start, mix.answers, READ_EVERY),
    ]


def _on_close_flow(rng: Rng, stock: Stock, market: Market, mix: Mix, imbalance: int, top_ups: int) -> list[Action]:
    windows = market.schedule.close
    stretches, totals = on_close.STRETCHES, on_close.draw_totals(rng, stock.paired, imbalance)
    market_counts = split(mix.market_on_close, [stretch.orders for stretch in stretches])
    limit_counts = split(mix.limit_on_close, [stretch.loc_part for stretch in stretches])
    actions: list[Action] = []
    start, had = windows.market_ends - on_close.FLOW_LEAD, (0.0, 0.0)
    for stretch, wanted, markets, limits in zip(stretches, totals, market_counts, limit_counts, strict=True):
        end = windows.market_ends - stretch.lead
        shares = on_close.market_shares(stock, stretch, had, wanted, PLANNED_PART)
        actions += on_close.market_orders(rng, stock, start, end, markets, shares)
        actions += on_close.limit_orders(rng, stock, start, end, limits, stretch.loc_part)
        start, had = end, wanted
    first, last = (windows.market_ends - stretch.lead - MILLISECOND for stretch in (stretches[0], stretches[-1]))
    if top_ups == 1:
        return [*actions, on_close.TopUp(first, on_close.totals_for(stock.paired, imbalance), market)]
    return [*actions, on_close.TopUp(first, totals[0], market), on_close.TopUp(last, totals[-1], market)]

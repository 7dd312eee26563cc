"""The kinds of close that can be generated."""

from dataclasses import dataclass

from crosslens.core.exchange.model.errors import InputError, quoted, suggestion
from crosslens.core.exchange.model.prices import CENT, Price
from crosslens.core.exchange.model.scenario import Security


@dataclass(frozen=True, slots=True)
class Preset:
    """`paired` is at the close, and `imbalance` at 15:50 with buy positive.

    Where those two are not given, each seed draws its own around the preset's, as widely as `variety` says.
    """

    title: str
    summary: str
    price: Price
    spread: Price
    paired: int
    imbalance: int
    orders: int
    variety: float = 0.2
    security: Security = Security.STOCK


PRESETS = {
    "typical": Preset(
        "A typical close",
        "A liquid stock on an ordinary day, shaped on real closes.",
        price=4_850 * CENT,
        spread=2 * CENT,
        paired=260_000,
        imbalance=26_000,
        orders=800,
        variety=1.7,
    ),
    "rebalance": Preset(
        "An index rebalance",
        "Index funds trade millions of shares, and the imbalance is large.",
        price=17_000 * CENT,
        spread=6 * CENT,
        paired=20_000_000,
        imbalance=3_500_000,
        orders=5_000,
    ),
    "illiquid": Preset(
        "An illiquid stock",
        "A wide quote and few orders, so a small order moves the close.",
        price=1_240 * CENT,
        spread=8 * CENT,
        paired=18_000,
        imbalance=3_000,
        orders=120,
    ),
    "etp": Preset(
        "An ETP close",
        "An exchange-traded product, with a tight quote and a narrower threshold.",
        price=8_520 * CENT,
        spread=CENT,
        paired=120_000,
        imbalance=12_000,
        orders=400,
        security=Security.ETP,
    ),
    "sub-dollar": Preset(
        "A stock under a dollar",
        "Ticks are $0.0001, and the $0.50 threshold is most of the price.",
        price=62 * CENT,
        spread=12,
        paired=600_000,
        imbalance=80_000,
        orders=350,
    ),
}


def preset_named(name: str) -> Preset:
    if name.lower() not in PRESETS:
        raise InputError(f"there is no preset {quoted(name)}. {suggestion(name, PRESETS)}")
    return PRESETS[name.lower()]

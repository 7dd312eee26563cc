from crosslens.core.exchange.engine import play_until
from crosslens.core.exchange.model.times import clock
from crosslens.core.market.simulation.checkpoint import condensed
from support.books import order, scenario
from support.outcomes import sale


def test_an_odd_lot_stays_the_anchor_and_does_not_become_the_close():
    odd_lot = [order(side, f"{side} 1 LIMIT 10.90", "15:10") for side in ("sell", "buy")]
    exchange = condensed(play_until(scenario(sale("10.05"), odd_lot), clock(15, 52)))
    assert exchange.market.auction_book().anchor == 109_000
    assert exchange.finish().record.official_close.price == 100_500

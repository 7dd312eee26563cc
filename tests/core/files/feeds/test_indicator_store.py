import random

import pytest

from crosslens.core.exchange.model.indicator import Auction, ImbalanceSide, Indicator
from crosslens.core.files.feeds.indicator_store import IndicatorStore


@pytest.mark.parametrize("jitter", [0, 30])
def test_the_latest_rows_are_those_of_a_plain_search_as_rows_keep_coming(jitter):
    rng, store, added = random.Random(1), IndicatorStore(), []
    for batch in range(12):
        for count in range(len(added), len(added) + 15):
            at, cross = count // 2 + rng.randint(0, jitter), rng.choice([Auction.HALT, Auction.CLOSE])
            each = Indicator(at, cross, count, 0, ImbalanceSide.NONE, None, None, None)
            added.append((f"S{rng.randint(0, batch)}", each))
        store.add(added[-15:])
        if batch % 4 == 1:
            store.index()
        for at in range(-1, 125, 3):
            in_order = sorted(added, key=lambda pair: pair[1].at)
            expected = {name: each.paired for name, each in in_order if each.cross is Auction.CLOSE and each.at <= at}
            rows = zip(store.names, store.latest(Auction.CLOSE, at), strict=True)
            assert {name: store.column("paired")[row] for name, row in rows if row >= 0} == expected

"""Continuous matching on one plain list, searched afresh for every trade. It imports nothing from crosslens."""

from collections import Counter
from itertools import count

from support.oracle import Lot, best, is_through, is_willing, next_tick


class NaiveBook:
    def __init__(self):
        self.lots, self.trades, self.filled = [], [], Counter()
        self.clock = count(1)
        self.halted = False

    def quote(self, side):
        return best([lot for lot in self.lots if lot.shown], side)

    def wait(self, name, side, role, shares, limit):
        self.lots.append(Lot(name, side, role, shares, limit, next(self.clock)))

    def enter(self, name, side, shares, limit, display=None, *, ioc=False, post_only=False):
        lot = Lot(name, side, "book", shares, limit, 0, display=display, post_only=post_only)
        if not self.halted:
            self._match(lot)
            if ioc or limit is None:
                return
            if post_only and (shown := self.quote(-side)) and is_willing(lot, shown):
                lot.limit = next_tick(shown, -side)
        if lot.shares and lot.limit != 0:
            lot.time = next(self.clock)
            self._show(lot)
            self.lots.append(lot)

    def cancel(self, name):
        self.lots = [lot for lot in self.lots if lot.id != name]

    def modify(self, name, shares, limit):
        for lot in [lot for lot in self.lots if lot.id == name]:
            if limit in (None, lot.limit) and shares <= lot.shares:
                lot.shares, lot.shown = shares, min(lot.shown, shares)
            else:
                self.cancel(name)
                self.enter(name, lot.side, shares, limit or lot.limit, lot.display)

    def _show(self, lot):
        lot.shown = lot.shares if lot.display is None else min(lot.display, lot.shares)
        lot.shown_time = next(self.clock)

    def _match(self, incoming):
        def turn(lot):
            return -lot.side * lot.limit, not lot.shown, lot.shown_time if lot.shown else lot.time

        def may_take(lot):
            if not incoming.post_only:
                return is_willing(incoming, lot.limit)
            shown = self.quote(lot.side)
            return is_through(incoming, lot.limit) and (shown is None or is_through(lot, shown))

        emptied = []
        while incoming.shares:
            others = [lot for lot in self.lots if lot.role == "book" and lot.side != incoming.side and may_take(lot)]
            if not others:
                break
            lot = min(others, key=turn)
            shares = min(incoming.shares, lot.shown or lot.shares)
            if lot.shown:
                lot.shown -= shares
                emptied.append(lot)
            for each in (lot, incoming):
                each.shares -= shares
                self.filled[each.id] += shares
            self.trades.append((lot.limit, shares))
            if not lot.shares:
                self.cancel(lot.id)
        for lot in emptied:
            if not lot.shown:
                self._show(lot)

"""Continuous matching on one plain list, searched afresh for every trade. It imports nothing from crosslens."""

from collections import Counter
from itertools import count

from support.oracle import BUY, SELL, Lot, best, is_through, is_willing, next_tick, round_lot_best

ROUND_LOT = 100


class NaiveBook:
    def __init__(self):
        self.lots, self.trades, self.filled = [], [], Counter()
        self.clock = count(1)
        self.previous_close, self.testing, self.before_halt = None, False, None

    @property
    def halted(self):
        return self.before_halt is not None

    @halted.setter
    def halted(self, halted):
        self.before_halt = {side: self.national(side) for side in (BUY, SELL)} if halted else None

    def national(self, side):
        return self.before_halt[side] if self.halted else round_lot_best(self.lots, side, ROUND_LOT)

    def quote(self, side):
        return best([lot for lot in self.lots if lot.shown], side)

    def wait(self, name, side, role, shares, limit, *, short=False):
        self.lots.append(Lot(name, side, role, shares, limit, next(self.clock), short=short))

    def enter(self, name, side, shares, limit, display=None, *, ioc=False, post_only=False, short=False):
        lot = Lot(name, side, "book", shares, limit, 0, display=display, post_only=post_only, short=short, asked=limit)
        self._place(lot, ioc=ioc)
        self._follow_bid()

    def _permitted(self, lot):
        """The lowest price that the price test leaves a short sale."""
        bid = self.national(BUY) if self.testing else None
        return next_tick(bid, 1) if bid and (lot.asked or 0) <= bid else lot.asked

    def _follow_bid(self):
        def must_move(lot):
            permitted = self._permitted(lot)
            return permitted < lot.allowed or (permitted > lot.limit and not lot.free)

        while True:
            shorts = sorted(
                (lot for lot in self.lots if lot.short and lot.role == "book"), key=lambda lot: int(lot.id[1:])
            )
            moved = False
            for lot in shorts:
                if lot.shares and must_move(lot):
                    self._remove(lot.id)
                    self._place(lot)
                    moved = True
            if not moved:
                return

    def _place(self, lot, *, ioc=False):
        if lot.short:
            lot.limit = lot.allowed = self._permitted(lot)
        if not self.halted:
            self._match(lot)
            if ioc or lot.asked is None:
                return
            if lot.post_only and (shown := self.quote(-lot.side)) and is_willing(lot, shown):
                lot.limit = next_tick(shown, -lot.side)
        if lot.shares and lot.limit != 0:
            lot.time, lot.slices = next(self.clock), ()
            self._show(lot)
            lot.free = bool(lot.shown) and not self.halted
            self.lots.append(lot)

    def cancel(self, name):
        self._remove(name)
        self._follow_bid()

    def _remove(self, name):
        self.lots = [lot for lot in self.lots if lot.id != name]

    def modify(self, name, shares, limit):
        for lot in [lot for lot in self.lots if lot.id == name]:
            if limit in (None, lot.asked) and shares <= lot.shares:
                lot.shares, kept = shares, ()
                for time, size in lot.slices:
                    kept += ((time, min(size, shares)),) if shares > 0 else ()
                    shares -= size
                lot.slices = kept
                self._follow_bid()
            else:
                self._remove(name)
                self.enter(name, lot.side, shares, limit or lot.asked, lot.display, short=lot.short)

    def _show(self, lot):
        if shares := lot.shares if lot.display is None else min(lot.display, lot.shares - lot.shown):
            lot.slices += ((next(self.clock), shares),)

    def _match(self, incoming):
        def turn(lot):
            return -lot.side * lot.limit, not lot.shown, lot.slices[0][0] if lot.shown else lot.time

        def may_take(lot):
            if not incoming.post_only:
                return is_willing(incoming, lot.limit)
            shown = self.quote(lot.side)
            return is_through(incoming, lot.limit) and (shown is None or is_through(lot, shown))

        hit = []
        while incoming.shares:
            others = [lot for lot in self.lots if lot.role == "book" and lot.side != incoming.side and may_take(lot)]
            if not others:
                break
            lot = min(others, key=turn)
            shares = min(incoming.shares, lot.slices[0][1] if lot.shown else lot.shares)
            if lot.shown:
                (time, size), *later = lot.slices
                lot.slices = ((time, size - shares), *later) if size > shares else tuple(later)
                hit.append(lot)
            for each in (lot, incoming):
                each.shares -= shares
                self.filled[each.id] += shares
            self.trades.append((lot.limit, shares))
            if not lot.shares:
                self._remove(lot.id)
            if not self.testing and lot.limit * 10 <= (self.previous_close or 0) * 9:
                self.testing = True
                if incoming.short and incoming.shares:
                    self._refill(hit)  # The rest of the sale that started the test arrives afresh.
                    incoming.limit = incoming.allowed = self._permitted(incoming)
        self._refill(hit)

    def _refill(self, hit):
        for lot in hit:
            if lot.display and (not lot.shown or lot.shown < ROUND_LOT <= lot.display):
                self._show(lot)

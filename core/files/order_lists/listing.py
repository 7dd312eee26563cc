"""An order list once it is read: a preview, and the orders of one symbol."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from functools import cached_property

from msgspec import structs

from crosslens.core.exchange.model.errors import InputError, quoted
from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.scenario import Scenario, unused_id
from crosslens.core.exchange.model.times import USUAL_CLOSE, Time
from crosslens.core.files.order_lists.rows import GUESSES, UNTIMED_LEAD, Row
from crosslens.core.files.tables.advice import without_options
from crosslens.core.files.tables.cells import ticker_in
from crosslens.core.files.tables.row_reports import bad_rows_message

_MOST_NAMED = 8


@dataclass(frozen=True)
class OrderList:
    """`notes` say which columns and rows were passed over. `source` names the file in errors.

    It is read for a 16:00 close, and `read_for` reads it again for another.
    """

    rows: tuple[Row, ...]
    notes: tuple[str, ...] = ()
    title: str = "Pasted orders"
    source: str = ""
    read_for: "Callable[[Time], OrderList] | None" = field(default=None, compare=False, repr=False)

    def on_day_closing(self, close: Time) -> "OrderList":
        """Which orders lasted until the cross depends on when that was."""
        if close == USUAL_CLOSE or self.read_for is None:
            return self
        return replace(self.read_for(close), title=self.title, source=self.source)

    @cached_property
    def symbols(self) -> list[str]:
        """In order of first appearance. Empty if the list names none."""
        return list(dict.fromkeys(row.symbol for row in self.rows if row.symbol))

    def rows_of(self, symbol: str | None = None) -> list[Row]:
        """A row with no symbol is shown with each."""
        chosen = self._chosen(symbol)
        return [row for row in self.rows if row.symbol in (chosen, "")]

    def orders(
        self,
        symbol: str | None = None,
        close: Time = USUAL_CLOSE,
        taken_ids: Collection[str] = (),
        *,
        mine: bool = False,
    ) -> list[Order]:
        """In the list's order, each with an id that is not taken. `mine` marks them all as the user's own."""
        rows = self.on_day_closing(close).rows_of(symbol)
        if bad := [row for row in rows if row.order is None]:
            raise self._error(bad_rows_message([(row.number, row.problem) for row in bad]))
        taken = set(taken_ids)
        used = taken | {row.order.id for row in rows if row.order}
        orders, serial = [], 0
        for row in rows:
            assert row.order is not None
            name = row.order.id
            if name in taken:
                name = unused_id(used, f"{name}-", 2)
            elif not name:
                name = unused_id(used, "o", serial + 1)
                serial = int(name[1:])
            used.add(name)
            at = row.order.at if row.timed else close - UNTIMED_LEAD
            orders.append(structs.replace(row.order, id=name, at=at, mine=mine or row.order.mine))
        return orders

    def scenario(self, symbol: str | None = None) -> Scenario:
        """Its notes hold `warnings`."""
        notes = " ".join(map(without_options, self.warnings(symbol)))
        return Scenario(title=self.title, notes=notes, symbol=self._chosen(symbol) or "DEMO").with_events(
            self.orders(symbol)
        )

    def warnings(self, symbol: str | None = None) -> list[str]:
        """What someone who has not seen the preview should be told."""
        noted = {note for row in self.rows_of(symbol) for note in row.notes}
        return [*self.notes, *(note for note in GUESSES if note in noted)]

    def _chosen(self, symbol: str | None) -> str:
        chosen = ticker_in((symbol or "").strip())
        names = ", ".join(self.symbols[:_MOST_NAMED]) + (", …" if len(self.symbols) > _MOST_NAMED else "")
        if not chosen and len(self.symbols) > 1:
            raise self._error(f"it has orders in {len(self.symbols):,} symbols ({names}). Choose one with --symbol.")
        if chosen and self.symbols and chosen not in self.symbols:
            raise self._error(f"it has no orders in {quoted(chosen)}. Its symbols are {names}.")
        return chosen or next(iter(self.symbols), "")

    def _error(self, message: str) -> InputError:
        return InputError(f"{self.source}: {message}" if self.source else message)

"""The preview of a table that is being opened, imported or pasted."""

from collections.abc import Callable
from pathlib import Path

from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.files.order_lists import OrderList, Row
from crosslens.gui.files.table_preview import TablePreview
from crosslens.gui.files.table_reading import Reading
from crosslens.gui.files.tables import Tables
from crosslens.gui.widgets.basics import Choice, button, check_box, holder, label, row
from crosslens.gui.widgets.themed import Themed


class ImportPreview(TablePreview):
    """`into` is the scenario that orders could be added to. Indicators go to `replay`."""

    def __init__(
        self,
        parent: Themed,
        tables: Tables,
        reading: Reading,
        symbol: str | None,
        into: Scenario | None,
        add: Callable[[list[Order]], None],
        open_alone: Callable[[Scenario], None],
        replay: Callable[[Reading], None],
    ) -> None:
        super().__init__(parent, "Preview", tables, reading)
        self._into, self._wanted = into, (symbol or (into.symbol if into else "")).upper()
        self._orders = OrderList(())  # As they would be added.
        self.symbol = Choice("Symbol", {"": ""})
        self.symbol.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.symbol.chosen.connect(self._choose_symbol)
        self.mine = check_box("List them under My orders")
        self.add = button("Add to This Scenario", lambda: self.use(lambda: add(self._chosen_orders())), "primary")
        self.alone = button("Open as a New Scenario", lambda: self.use(lambda: open_alone(self._new_scenario())))
        self.replay = button("Continue", lambda: self.use(lambda: replay(self.reading)), "primary")
        self._which = holder(row(label("Which symbol?", "muted"), self.symbol))
        self.finish([self.replay, self.alone, self.add], top=self._which, foot=self.mine)
        self.kind.setVisible(isinstance(reading.source, Path) and reading.outline is not None)
        self.table.entered_row.connect(self.add.click)
        self.indicators.entered_row.connect(self.replay.click)

    def show_reading(self, reading: Reading) -> None:
        listed = reading.orders or OrderList(())
        self._orders = listed.on_day_closing(self._into.close) if self._into else listed
        symbols = self._orders.symbols
        self.symbol.offer({name: name for name in symbols} or {"": ""})
        if self._wanted in symbols:
            self.symbol.set_value(self._wanted)
        self._which.setVisible(len(symbols) > 1)
        for each in (self.mine, self.alone, self.add):
            each.setVisible(reading.holds_orders)
        self.replay.setVisible(not reading.holds_orders)
        (self.add if reading.holds_orders else self.replay).setDefault(True)
        super().show_reading(reading)

    def rows(self) -> list[Row]:
        return self._orders.rows_of(self.symbol.value())

    def notes(self) -> list[str]:
        symbol, into = self.symbol.value(), self._into
        is_other = into and symbol not in ("", into.symbol)
        other = [f"They are for {symbol}, and this scenario is {into.symbol}."] if into and is_other else []
        return [*other, *self.reading.warnings, *self._orders.warnings(symbol)]

    def enable(self, is_read: bool, bad_rows: int) -> None:
        super().enable(is_read and not bad_rows, bad_rows)
        self.add.setEnabled(self.add.isEnabled() and self._into is not None)

    def _choose_symbol(self) -> None:
        self._wanted = self.symbol.value()
        if not self.is_busy:
            self.list_rows()

    def _new_scenario(self) -> Scenario:
        assert self.reading.orders is not None
        return self.reading.orders.scenario(self.symbol.value())

    def _chosen_orders(self) -> list[Order]:
        assert self._into is not None
        return self._orders.orders(
            self.symbol.value(), self._into.close, self._into.order_ids(), mine=self.mine.isChecked()
        )

"""The book, the cross and the tables, as they are drawn."""

import pytest

from crosslens.core.exchange.model.orders import BUY, SELL
from crosslens.gui.widgets.table import Column, Line, Table
from support.books import order, quote, scenario
from support.user import cells


@pytest.fixture
def user(start):
    on_close = {"m": "buy 600 MOC", "b": "buy 300 LOC 10.05", "s1": "sell 500 LOC 10.05", "s2": "sell 200 LOC 10.05"}
    return start(scenario(quote(), [order(name, text) for name, text in on_close.items()]))


def test_the_book_has_two_sides_by_price_and_an_order_can_be_picked(user):
    book, picked = user.sees.open_orders, []
    book.order_picked.connect(picked.append)
    user.sees.turn_to(book)
    user.go_to("15:56")
    rows = cells(book.table)
    assert [row[1] for row in rows] == ["Any", "$10.10", "$10.05", "", "$10.00"]
    assert rows[2:4] == [["b: 300 LOC", "$10.05", "s1: 500 LOC"], ["", "", "s2: 200 LOC"]]
    for row, section in ((2, 0), (2, 2), (3, 0), (0, 1)):
        user.click(book.table.viewport(), book.table.visualRect(book.table.lines.index(row, section)).center())
    assert picked == ["b", "s1", "m"]


def test_the_cross_is_to_scale_and_an_order_can_be_picked(user):
    user.press("End", "X")
    queues, picked = user.sees.fills.queues, []
    user.sees.fills.order_picked.connect(picked.append)
    blocks = {lot.order_id: queues.block(side, lot) for side in (BUY, SELL) for lot in queues.lots[side]}
    unit = blocks["m"].height() / 600
    assert [blocks[name].height() / unit for name in ("b", "s1", "s2")] == pytest.approx([300, 500, 200])
    assert blocks["m"].top() == blocks["s1"].top() and blocks["m"].right() < blocks["s1"].left()
    user.click(queues, blocks["s2"].center().toPoint())
    assert picked == ["s2"]


@pytest.mark.parametrize(("width", "is_under"), [(700, False), (420, True)])
def test_a_long_reason_is_shown_whole_anywhere_in_a_long_table(user, qtbot, width, is_under):
    reason = "Cancelled, as the other side ran out before the turn of this order came. " * 3 + "The end."
    table = Table("Reasons", (Column("Order", "m" * 24), Column("Reason", wraps=True)))
    qtbot.addWidget(table)
    table.resize(width, 400)
    table.show()
    table.show_lines(100_000, lambda row: Line(("", reason if row % 2 else "Filled.")))
    user.settle()
    table.verticalScrollBar().setValue(50_000)
    user.settle()
    (lines, under), lettering = table.sentence_lines(50_001), table.look.lettering(table.text_size)
    assert (" ".join(lines), under) == (reason, is_under)
    assert max(map(lettering.width, lines)) <= (table.viewport().width() if under else table.columnWidth(1))
    assert table.rowHeight(50_001) >= (len(lines) + under) * lettering.height > 2 * table.rowHeight(50_000)

import shutil
from pathlib import Path

import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.times import clock
from crosslens.core.whatif.board import LISTING_UNKNOWN
from crosslens.gui.panels.figures import Lead
from crosslens.gui.session.preferences import settings_folder
from crosslens.gui.trade.board import following
from crosslens.gui.trade.board.panel import Scope
from crosslens.gui.trade.board.table import Field
from crosslens.gui.trade.board.watchlist import Watchlist
from support.baskets import basket_files
from support.feeds import CLOSES, add, dbn_file, directory, imbalance_record, noii, saved
from support.user import cells
from support.writer import Writer

TESTS = Path(__file__).parents[2]
DAY = b"".join([
    directory("BIG", market="Q") + directory("FLIP", market="G") + directory("IBM", market="N"),
    noii("OPEN", 1, 999_999, cross="O", at="09:28"),
    noii("BIG", 4_000, 1_000, reference=500_000, at="15:50"),
    noii("FLIP", 1_000, 3_000, "S", at="15:50"),
    noii("IBM", 100, 90_000, at="15:50"),
    noii("FLIP", 4_000, 8_000, at="15:54"),
])  # fmt: skip
HEADER = "time,symbol,paired,imbalance,side,reference\n"


def opened(user, answers, path, command="open"):
    answers.path = path
    user.click(user.sees.header.workspace.buttons["trade"])
    user.click(user.window.trade_home.buttons[command])
    user.wait_for(lambda: user.window.board.panel and user.window.board.panel.isVisible())
    return user.window.board.panel


def star(user, board, row):
    user.click(board.table.viewport(), board.table.visualRect(board.table.lines.index(row, Field.STAR)).center())


@pytest.mark.parametrize("name", ["close.pcap", "databento.json", "extended-close-tops-table.itch"])
def test_any_feed_opens_on_the_board(start, answers, name):
    board = opened(user := start(), answers, TESTS / "core/files/feeds/inputs" / name)
    user.go_to("15:59")
    assert cells(board.table)[0][1:6] == ["ABC", "buy", "1,000", "$10,150", "25%"]
    assert user.window.real_day.day.symbol == "ABC"


def test_the_board_follows_the_playhead_and_sorts_filters_and_totals(start, answers, tmp_path):
    board = opened(user := start(), answers, saved(tmp_path, DAY))
    assert (user.clock, board.names, board.symbol) == ("15:50:00", ["BIG", "FLIP", "OPEN"], "BIG")
    assert board.totals.words() == ("Buy $50,000 in 1 name", "Sell $30,000 in 1 name")
    user.go_to("15:54")
    assert cells(board.table)[0][1:5] == ["FLIP", "buy ↔", "8,000", "$80,000"]
    user.wait_for(lambda: "–" in cells(board.table)[0][Field.FORECAST])
    board.table.horizontalHeader().sectionClicked.emit(Field.OVER_PAIRED)
    board.table.horizontalHeader().sectionClicked.emit(Field.OVER_PAIRED)
    assert board.names == ["BIG", "FLIP", "OPEN"]
    user.pick(board.scope, type(board.scope.value()).FLIPPED)
    assert board.names == ["FLIP"] and board.totals.words() == ("Buy $80,000 in 1 name", "Sell $0 in 0 names")
    board.totals.resize(150, 24)
    assert board.totals.words() == ("Buy $80,000", "Sell $0")


def test_choosing_a_name_keeps_the_clock_and_the_ticket(start, answers, tmp_path):
    board = opened(user := start(), answers, saved(tmp_path, DAY))
    user.go_to("15:54:20")
    user.fill_ticket("sell 500 LOC 50")
    user.click_row(board.table, 0)
    user.wait_for(lambda: user.window.previewer.preview.orders)
    assert (user.session.scenario.symbol, user.clock, answers.times_asked) == ("FLIP", "15:54:20", 0)
    assert str(user.sees.ticket.order) == "sell 500 LOC @ $50.00" and "limit is still $50.00" in user.notice
    user.press("Down")
    assert user.session.scenario.symbol == "BIG" and not user.notice
    user.choose("new_blank")
    assert not board.isVisible()
    user.choose("board")
    user.type(board.search, "fl")
    user.press("Return")
    assert board.isVisible() and user.session.scenario.symbol == "FLIP"


def test_the_book_that_answers_an_order_has_no_say_in_the_picture(start, answers, tmp_path):
    opened(user := start(), answers, saved(tmp_path, DAY))
    user.fill_ticket("buy 3000 MOC")
    user.wait_for(lambda: user.window.previewer.preview.ghost)
    assert user.sees.picture.overlays.ghost is None


def test_a_stock_listed_elsewhere_is_asked_for_and_warned_of(start, answers, tmp_path):
    board = opened(user := start(), answers, saved(tmp_path, DAY))
    user.click(board.elsewhere)
    user.click_row(board.table, 0)
    assert "IBM is listed on NYSE" in user.sees.banner.text.text()
    user.enter("buy 100 MOC")
    assert "IBM is listed on NYSE" in user.sees.banner.text.text()
    user.click_row(board.table, 1)
    assert not [each for each in user.labels() if "NYSE" in each]


def test_an_itch_files_quote_follows_its_indicators(start, answers, tmp_path):
    book = add("BIG", 1, "B", 100, 499_900, at="15:40") + add("BIG", 2, "S", 100, 500_000, at="15:40")
    opened(user := start(), answers, saved(tmp_path, book + noii("BIG", 4_000, 1_000, reference=500_000)))
    user.wait_for(lambda: len(user.session.journal.published.book))
    assert user.session.frame.view.indicator.bid == 499_900 and user.window.board.panel.isVisible()


def test_the_watchlist_is_read_from_version_1_and_saved(start, answers, tmp_path):
    user = start()
    settings_folder().mkdir(parents=True, exist_ok=True)
    path = shutil.copy(TESTS / "fixtures/watchlist-1.json", settings_folder() / "watchlist.json")
    board = opened(user, answers, saved(tmp_path, DAY))
    star(user, board, 0)
    user.pick(board.scope, type(board.scope.value()).WATCHLIST)
    assert board.names == ["BIG", "FLIP"]
    star(user, board, 1)
    (again := Watchlist(path)).load()
    assert again.symbols == {"BIG", "BRK.B"} and board.names == ["BIG"]


@pytest.mark.parametrize(("text", "cause"), [('{"version": 2}', "another version"), ("{", "damaged")])
def test_a_watchlist_that_cannot_be_read_is_not_overwritten(tmp_path, text, cause):
    watchlist = Watchlist(path := saved(tmp_path, text))
    with pytest.raises(InputError, match=cause):
        watchlist.toggle("ABC")
    assert (watchlist.symbols, path.read_text()) == ({"ABC"}, text)


def test_a_baskets_orders_and_costs_join_the_board(start, answers, tmp_path):
    board = opened(user := start(size=(1920, 1080)), answers, saved(tmp_path, CLOSES, "closes.csv"))
    assert LISTING_UNKNOWN in board.status.text()
    user.choose("basket")
    dialog = user.dialog
    dialog.orders.setText(str(saved(tmp_path, "Symbol,Side,Shares,Type\nABC,buy,90000,MOC\n", "orders.csv")))
    dialog.asked.emit()
    user.wait_for(lambda: dialog.basket)
    dialog.reject()
    assert "Basket priced at 15:5" in board.status.text()
    (row,) = cells(board.table)
    assert row[Field.ORDER] == "buy 90,000 MOC" and row[Field.COST] in cells(dialog.table)[0]
    assert row[Field.COST].startswith("$") and not board.table.isColumnHidden(Field.COST)
    first = dialog.basket
    user.session.assumptions.set_hindsight(False)
    user.wait_for(lambda: dialog.basket is not first)
    assert not dialog.basket.names[0].expected.is_real and cells(board.table)[0][Field.COST] in cells(dialog.table)[0]


def test_following_a_csv_from_its_first_byte(start, answers, tmp_path, monkeypatch):
    board = opened(user := start(), answers, path := saved(tmp_path, "", "live.csv"), "follow")
    with Writer(path) as writer:
        writer.append(f"{HEADER}15:50:00,ABC,9000,1000,buy,10\n15:50:00,XYZ,9000,500,sell,10\n15:50:10,ABC,9000,2")
        user.wait_for(lambda: board.names == ["ABC", "XYZ"])
        user.fill_ticket("buy 300 MOC")
        assert user.clock == "15:50:00"
        writer.append("000,buy,10\n")
        user.wait_for(lambda: user.clock == "15:50:10")
        assert user.session.scenario.history[-1].imbalance == 2_000 and user.headline()[Lead.FILLED][0] == "300"
        user.go_to("15:50:05")
        writer.append("15:50:20,XYZ,9000,7000,buy,10\n")
        user.wait_for(lambda: board.board.last_time == clock(15, 50, 20))
        assert (user.clock, board.names) == ("15:50:05", ["ABC", "XYZ"]), "a user who has gone back stays there"
        user.click(board.latest)
        assert (user.clock, board.names) == ("15:50:20", ["XYZ", "ABC"])
        with monkeypatch.context() as patch:
            patch.setattr(following, "STOPPED_SECONDS", 0)
            user.wait_for(lambda: "live.csv has stopped" in board.stopped.text())
        board.chosen.emit("ABC")
        assert board.stopped.isVisible() and board.follow.text() == "Stopped" and not user.notice
        user.press("Ctrl+5")
        user.wait_for(lambda: "live.csv has stopped" in user.notice)
        user.choose("board")
        writer.append("15:50:30,XYZ,9000,7000,buy,10\n")
        user.wait_for(lambda: user.clock == "15:50:30" and not user.notice)
        assert board.follow.text() == "Following" and not board.stopped.isVisible()
    path.write_text(f"{HEADER}15:51:00,ABC,1,1,buy,10\n")
    user.wait_for(lambda: "it has shrunk" in user.notice)
    assert board.names == ["XYZ", "ABC"] and not board.follow.isChecked()
    user.click(user.sees.notice.action)
    user.wait_for(lambda: board.names == ["ABC"])
    assert (user.clock, user.sees.ticket.order.shares, board.follow.isChecked()) == ("15:51:00", 300, True)


def test_an_open_dbn_file_can_be_followed(start, answers, tmp_path):
    first, second = (imbalance_record(f"2024-01-02T20:59:0{n}", imbalance=100 * n) for n in (1, 2))
    board = opened(user := start(), answers, path := saved(tmp_path, dbn_file(first)))
    user.click(board.follow)
    user.wait_for(board.follow.isChecked)
    with Writer(path) as writer:
        writer.append(second)
        user.wait_for(lambda: cells(board.table)[0][Field.IMBALANCE] == "200")
    user.fill_ticket("sell 100 IO 10")
    assert user.clock == "15:59:02" and user.session.scenario.history and user.session.scenario.real_close is None


def test_a_basket_name_opens_with_its_order_and_the_filter_is_the_users(start, answers, tmp_path):
    orders, market = basket_files(tmp_path, "ABC,Buy,10%,MOC,,", "XYZ,Sell,5k,LOC,21.30,", "LATE,Buy,lots,MOC,,")
    board = opened(user := start(size=(1366, 768)), answers, market)
    user.choose("basket")
    dialog = user.dialog
    dialog.orders.setText(str(orders))
    dialog.asked.emit()
    user.wait_for(lambda: dialog.basket)
    assert "'lots' is not" in str(cells(dialog.table)) and "--column" not in str(cells(dialog.table))
    dialog.reject()
    for symbol, order in (("XYZ", "sell 5,000 LOC @ $21.30"), ("ABC", "buy 40,000 MOC")):
        board.chosen.emit(symbol)
        user.settle()
        assert str(user.sees.ticket.order) == order and not board.table.isColumnHidden(Field.ORDER)
    user.pick(board.scope, Scope.ALL)
    assert not board.table.isColumnHidden(Field.VALUE)
    first = dialog.basket
    user.session.assumptions.set_hindsight(False)
    user.wait_for(lambda: dialog.basket is not first)
    assert board.scope.value() is Scope.ALL
    user.pick(board.scope, Scope.BASKET)
    answers.path = saved(tmp_path, DAY)
    user.choose("open")
    user.wait_for(lambda: "BIG" in board.board.names)
    assert board.scope.value() is Scope.ALL


def test_a_size_typed_on_the_board_goes_to_the_ticket(start, answers, tmp_path):
    board = opened(user := start(), answers, saved(tmp_path, DAY))
    user.fill_ticket("buy 300 MOC")
    board.table.setFocus()
    user.press("2", "0", "K")
    assert user.sees.ticket.order.shares == 20_000 and not user.session.playback.playing

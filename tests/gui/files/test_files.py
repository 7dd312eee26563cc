"""Opening, importing, saving and exporting from the window."""

import csv
from xml.etree import ElementTree

import pypdf
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QGuiApplication, QImage
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QLineEdit, QTableView

from crosslens.core.exchange.engine import play
from crosslens.core.files.feeds.itch_export import encode_itch
from crosslens.core.files.library import open_scenario
from crosslens.core.files.scenarios.file import load_scenario
from crosslens.gui.session.preferences import StoredPreferences
from crosslens.gui.trade.board.table import Field
from crosslens.gui.widgets.ask import Choice
from support.books import order, quote, scenario
from support.user import LEFT, cells


def test_unsaved_changes_are_asked_about_and_kept_if_saving_fails(start, answers, tmp_path):
    user = start()
    user.enter("buy 100 MOC")
    edited, answers.unsaved = user.session.scenario, Choice.CANCEL
    user.window.files.open("most-shares")
    assert not user.window.close()
    answers.unsaved, answers.path = Choice.SAVE, tmp_path / "missing" / "close.toml"
    assert not user.window.close()
    assert "not saved" in user.notice
    assert (user.session.scenario is edited, answers.times_asked, user.window.isWindowModified()) == (True, 3, True)
    answers.path = tmp_path / "close.json"
    assert user.window.close()
    assert load_scenario(answers.path) == edited


def test_a_bad_file_is_named_in_the_window_and_changes_nothing(start, answers, tmp_path):
    user = start()
    before, answers.path = user.session.scenario, tmp_path / "bad.toml"
    answers.path.write_text('events = [{ at = "15:50", do = "order", side = "buy", type = "LOC", shares = 1 }]')
    user.press("Ctrl+O")
    assert "bad.toml: event 1: a LOC order needs a price" in user.notice
    assert user.session.scenario is before


def test_dropping_an_order_list_previews_it_and_asks_for_the_symbol(start, tmp_path):
    path = tmp_path / "basket.csv"
    path.write_text("Symbol;Action;Qty;Type;Price\nAAA;BUY;1k;MOC;\nAAA;SS;1000;Limit on close;10,02\nBBB;B;x;MOC;\n")
    user, dropped = start(), QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(str(path))])
    user.window.dropEvent(
        QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, dropped, LEFT, Qt.KeyboardModifier.NoModifier)
    )
    preview = user.dialog
    user.pick(preview.symbol, "BBB")
    assert not preview.alone.isEnabled()
    user.pick(preview.symbol, "AAA")
    assert [row[2] for row in cells(preview.table)] == ["buy 1,000 MOC", "sell short 1,000 LOC @ $10.02"]
    user.click(preview.alone)
    user.press("End")
    assert (user.tiles["Official close"], user.tiles["Volume"]) == ("$10.02", "1,000")


def test_orders_are_added_to_an_early_close_as_they_stood_at_that_close(start):
    user = start(scenario(quote(at="12:00"), order("s", "sell 900 LOC 10.00", "12:30"), close="13:00"))
    QGuiApplication.clipboard().setText(
        "Side,Shares,Type,Status,Canceled At\nBuy,100,MOC,New,\nBuy,500,MOC,Cancelled,13:00:01\n"
    )
    user.press("Ctrl+V")
    assert len(cells(user.dialog.table)) == 2
    user.click(user.dialog.add)
    user.press("End")
    assert user.tiles["Volume"] == "700"  # Both MOCs and the bid.


def test_pasting_orders_adds_them_in_one_undo_step(start):
    user = start()
    QGuiApplication.clipboard().setText("Side\tShares\tType\nBuy\t1,000\tMOC\nBuy\t500\tMOC\n")
    user.press("Ctrl+V")
    user.click(user.dialog.add)
    user.press("End")
    assert user.tiles["Volume"] == "6,500"
    user.press("Ctrl+Z")
    assert user.tiles["Volume"] == "5,000"


def test_new_scenario_takes_price_spread_paired_and_imbalance(start):
    user = start()
    user.choose("new")
    user.complete_form(price="120", spread="0.04", paired="90k", imbalance="12,000", side="sell", orders="300")
    user.wait_for(lambda: user.session.scenario.origin == "generated")
    user.go_to("15:50")
    assert user.tiles["Imbalance"] == "12,000 SELL"
    assert 119 < float(user.tiles["Reference"][1:]) < 121


def test_from_a_feed_to_a_what_if_on_it(start, answers, tmp_path):
    answers.path = tmp_path / "day.txt"
    answers.path.write_bytes(encode_itch(play(open_scenario("nasdaq-faq"))))
    user = start("most-shares")
    user.choose("open")
    user.wait_for(lambda: user.session.worker.idle)
    user.go_to("15:55:10")
    assert cells(user.window.board.panel.table)[0][1:4] == ["DEMO", "buy", "1,000"]
    user.wait_for(lambda: len(user.session.journal.published.book))
    user.choose("explore")
    user.press("End")
    assert (user.tiles["Real cross print"], user.tiles["Last near price"]) == ("$10.00", "$10.00")
    user.go_to("15:55:10")
    published = user.tiles
    assert (published["Near"], published["Far"]) == ("$10.25", "$10.50")
    assert user.willing(1, 10.20) == 200

    user.choose("fit")
    assert user.tiles == published
    assert user.session.scenario.origin == "fitted"
    assert user.preview("sell 500 IO 10.00")["Filled"] == "500"
    events = len(user.session.scenario.events)
    user.choose("rest")
    user.wait_for(lambda: len(user.session.scenario.events) > events)
    assert user.session.scenario.origin == "fitted"


def test_the_board_sorts_and_searches(start, answers, tmp_path):
    answers.path = tmp_path / "feed.csv"
    rows = ["15:50:00,CHEAP,10,900,buy,1.00,,,,", "15:50:00,DEAR,10,100,sell,50.00,,,,"]
    answers.path.write_text("\n".join(["time,symbol,paired,imbalance,side,reference,near,far,bid,ask", *rows]))
    user = start()
    user.choose("open")
    user.wait_for(lambda: user.session.worker.idle)
    board = user.window.board.panel
    assert [row[1:5] for row in cells(board.table)] == [
        ["DEAR", "sell", "100", "$5,000"],
        ["CHEAP", "buy", "900", "$900"],
    ]
    board.table.horizontalHeader().sectionClicked.emit(Field.IMBALANCE)
    assert board.names == ["CHEAP", "DEAR"]
    user.type(board.search, "de")
    assert board.names == ["DEAR"]


MARKUP = "<b>bold</b> & <img src=x>"


def test_text_from_a_scenario_stays_text_in_the_window_and_in_every_export(start, answers, tmp_path):
    book = [order("=1+1", "buy 100 MOC"), order(MARKUP, "sell 100 MOC")]
    steps = [{"at": "15:56", "text": f"{MARKUP}?", "ask": "price", "answer": MARKUP}]
    user = start(scenario(quote(), book, title=MARKUP, symbol="@SUM", steps=steps))
    user.press("PgDown")
    assert all(label.textFormat() is Qt.TextFormat.PlainText for label in user.sees.findChildren(QLabel))
    table = user.bring_up(user.sees.orders).table
    assert "&lt;b&gt;" in table.lines.data(table.lines.index(0, 1), Qt.ItemDataRole.ToolTipRole)

    def exported(command, ending):
        answers.path = tmp_path / f"{command}{ending}"
        user.choose(command)
        return answers.path

    for command in ("indicators_csv", "orders_csv", "log_csv"):
        rows = list(csv.reader(exported(command, ".csv").read_text("utf-8-sig").splitlines()))
        assert len(rows) > 4 and not [cell for row in rows for cell in row if cell.startswith(tuple("=+@"))]
    tags = {element.tag.rpartition("}")[2] for element in ElementTree.parse(exported("chart_svg", ".svg")).iter()}
    assert "text" in tags and not tags & {"image", "b", "img"}
    (questions,) = pypdf.PdfReader(exported("handout", ".pdf")).pages
    (key,) = pypdf.PdfReader(tmp_path / "handout-key.pdf").pages
    assert "<b>bold</b>" in questions.extract_text() and not questions.images
    assert "10.05" in key.extract_text() and "closed" not in questions.extract_text()
    assert QImage(str(exported("window_png", ".png"))).size() == user.window.size()
    user.choose("copy_chart")
    assert QGuiApplication.clipboard().pixmap().size() == user.sees.picture.size()


def test_an_svg_is_the_whole_picture_with_its_words_as_text(start, answers, tmp_path):
    user = start()
    user.press("End")
    answers.path = tmp_path / "chart.svg"
    user.choose("chart_svg")
    words = {text.text for text in ElementTree.parse(answers.path).iterfind(".//{*}text")}
    assert {"Cross $10.00", "5,000 matched", "Demand", "Near price", "Paired", "MOC ends", "Official close"} <= words


def test_the_theme_and_layout_are_remembered(start):
    user = start(preferences=StoredPreferences.load())
    usual = user.sees.splitters[-1].sizes()
    user.sees.splitters[-1].setSizes([1000, usual[1] + usual[0] - 1000])
    user.press("Ctrl+L")
    user.window.close()
    again = start(preferences=StoredPreferences.load())
    assert (again.sees.look.theme.name, again.sees.splitters[-1].sizes()[0]) == ("light", 1000)


@pytest.mark.parametrize(
    "junk", [b"\xff\x00[[=", b'[General]\npreferences="{\\"theme\\":7}"', b"[General]\npreferences=a,b"]
)
def test_corrupt_settings_are_reset(tmp_path, qapp, junk):
    file = tmp_path / "settings" / "crosslens" / "crosslens.ini"
    file.parent.mkdir(parents=True)
    file.write_bytes(junk)
    preferences = StoredPreferences.load()
    assert preferences == StoredPreferences()
    preferences.theme = "light"
    preferences.save()
    assert StoredPreferences.load().theme == "light"


def test_every_control_has_a_name_and_every_key_is_on_the_sheet(start):
    user = start()
    user.choose("types")
    for kind in (QLineEdit, QComboBox, QTableView):
        assert all(each.accessibleName() for each in user.sees.findChildren(kind))
    buttons = [each for each in user.sees.findChildren(QAbstractButton) if each.isVisible()]
    assert all(each.text() or each.accessibleName() for each in buttons)
    assert all(each.focusPolicy() & Qt.FocusPolicy.TabFocus for each in buttons if not each.isCheckable())
    user.press("F1")
    assert "Near" in user.labels()
    user.dialog.tabs.setCurrentIndex(1)
    assert {"Space", "Play or Pause", "PgDown or Ctrl+]"} <= set(user.labels())

import json
import shlex
import shutil
from pathlib import Path

import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLabel

from crosslens.gui.files import tables
from crosslens.gui.files.table_preview import TablePreview
from crosslens.gui.launcher import main
from crosslens.gui.session.preferences import settings_folder
from support.baskets import basket_files
from support.user import cells

FIXTURE = Path(__file__).parents[2] / "fixtures" / "tables-1.json"
ODD = "Way,Lot,Kind,Cap,When,Desk\nBuy,15,MOC,,14:40,x\nSell,20,LOC,1002,14:41,y\n"
ODD_FIELDS = {"Way": "side", "Lot": "shares", "Kind": "type", "Cap": "price", "When": "time"}
ODD_ROWS = [["15:40:00", "buy 1,500 MOC"], ["15:41:00", "sell 2,000 LOC @ $10.02"]]
IN_UTC = "time,symbol,paired,imbalance,side,reference\n2025-06-27 19:55:00,ABC,400,30,buy,57.01\n"
LATE = "Side,Qty,Type,Price,Whenever\nBuy,100,MOC,,15:57\n"


def settled(user):
    user.wait_for(lambda: user.session.worker.idle)
    user.settle()


def opened(user, folder, text):
    (path := folder / "table.csv").write_text(text)
    user.window.files.open(path)
    settled(user)
    return user.dialog


def pick(user, choice, value):
    user.pick(choice, value)
    settled(user)


def orders(preview):
    return [[row[1].strip(), row[2]] for row in cells(preview.table)]


def causes(preview):
    return [name for name, line in preview.columns.lines.items() if line.cause.text()]


def explain_odd(user, preview):
    for name, field in ODD_FIELDS.items():
        pick(user, preview.columns.lines[name].field, field)
    for picker, value in (("zone", "America/Chicago"), ("prices", "cents"), ("shares", "hundreds")):
        pick(user, getattr(preview.columns, picker), value)


def memory_file():
    settings_folder().mkdir(parents=True, exist_ok=True)
    return settings_folder() / "tables.json"


def test_choices_are_used_remembered_changed_and_forgotten(start, tmp_path, capsys, monkeypatch):
    user = start()
    preview = opened(user, tmp_path, ODD)
    assert (preview.alone.isEnabled(), preview.warnings.isVisible(), preview.remembered.isVisible()) == (0, 1, 0)
    explain_odd(user, preview)
    assert orders(preview) == ODD_ROWS
    user.click(preview.copy)
    options = shlex.split(QGuiApplication.clipboard().text())
    user.click(preview.alone)
    user.press("End")
    assert (user.tiles["Official close"], user.tiles["Volume"]) == ("$10.02", "1,500")
    monkeypatch.setattr("sys.argv", ["crosslens", "run", str(tmp_path / "table.csv"), *options])
    assert not main()
    assert "1,500" in (printed := capsys.readouterr().out) and "10.02" in printed

    user = start()
    preview = opened(user, tmp_path, ODD)
    assert (preview.remembered.isVisible(), orders(preview)) == (True, ODD_ROWS)
    pick(user, preview.columns.shares, "thousands")
    user.click(preview.alone)
    user.choose("columns")
    preview = user.dialog
    assert orders(preview)[0][1] == "buy 15,000 MOC"
    user.click(preview.forget)
    assert (preview.remembered.isVisible(), preview.alone.isEnabled()) == (False, False)
    assert json.loads(memory_file().read_text()) == {"version": 1, "tables": []}


@pytest.mark.parametrize(
    ("text", "column"),
    [
        (LATE, "Whenever"),
        ("Side,Qty,Type,Price\nBuy,100,LOC,#N/A\n", "Price"),
        ("Side,Qty,Type\nBuy,lots,MOC\n", "Qty"),
        ("Side,Qty (bags),Type\nBuy,1,MOC\n", "Qty (bags)"),
        ("Side,Qty,Type,Id\nBuy,lots,MOC,lots\n", "Qty"),
        ("Side,Qty,Type,Price\nBuy,Price,MOC,\n", "Qty"),
        ("Side,Qty,Type,Price\nBuy,100,LOC,\n", "Price"),
        (IN_UTC, "time"),
        (IN_UTC.replace("19:55", "15:55").replace("57.01", "570100"), "reference"),
    ],
)
def test_a_cause_stands_beside_its_column(start, tmp_path, text, column):
    preview = opened(start(), tmp_path, text)
    assert causes(preview) == [column]
    shown = [each.text() for each in preview.findChildren(QLabel)] + [row[3] for row in cells(preview.table)]
    assert not any("--" in each for each in shown)
    assert not any(each.isEnabled() for each in (preview.add, preview.alone, preview.replay))


def test_nothing_is_remembered_on_cancel_or_when_unticked(start, tmp_path):
    user = start()
    for leave in ("close_button", "alone"):
        preview = opened(user, tmp_path, LATE)
        pick(user, preview.columns.lines["Whenever"].field, "time")
        assert (orders(preview), causes(preview)) == ([["15:57:00", "buy 100 MOC"]], [])
        preview.remember.setChecked(leave != "alone")
        user.click(getattr(preview, leave))
    assert not memory_file().exists()


def test_indicators_are_shown_and_replayed_in_the_chosen_zone_and_units(start, tmp_path):
    user = start()
    preview = opened(user, tmp_path, IN_UTC.replace("reference", "Fair").replace("paired", "Crossed"))
    pick(user, preview.holds, "indicators")
    pick(user, preview.columns.lines["Fair"].field, "reference")
    pick(user, preview.columns.lines["Crossed"].field, "paired")
    pick(user, preview.columns.zone, "UTC")
    pick(user, preview.columns.shares, "thousands")
    assert [list(row[:5]) for row in cells(preview.indicators)] == [
        ["15:55:00", "ABC", "400,000", "30,000 buy", "$57.01"]
    ]
    user.click(preview.replay)
    settled(user)
    user.press("End")
    assert user.session.scenario.symbol == "ABC"
    assert "Paired 400,000" in user.words


def test_clean_indicators_skip_the_preview_but_can_be_given_a_unit(start, tmp_path):
    user = start()
    (path := tmp_path / "table.csv").write_text(IN_UTC.replace("19:55", "15:55").replace("57.01", "571"))
    user.window.files.open(path)
    settled(user)
    assert user.window.board.panel.names == ["ABC"]
    user.choose("columns")
    settled(user)
    pick(user, user.dialog.columns.prices, "cents")
    assert cells(user.dialog.indicators)[0][4] == "$5.71"


def test_a_large_paste_is_read_in_the_worker(start, monkeypatch):
    monkeypatch.setattr(tables, "_READ_INLINE_BYTES", 10)
    user = start()
    QGuiApplication.clipboard().setText(LATE.replace(",", "\t"))
    user.window.files.paste_orders()
    assert not user.session.worker.idle
    settled(user)
    preview = user.dialog
    preview.columns.lines["Whenever"].field.set_value("ignore")
    preview.columns.lines["Whenever"].field.chosen.emit()
    assert (preview.is_busy, preview.add.isEnabled()) == (True, False)
    settled(user)
    user.click(preview.add)
    user.press("End")
    assert user.tiles["Volume"] == "5,100"


def test_a_list_with_no_header_keeps_its_first_row(start, tmp_path):
    user = start()
    preview = opened(user, tmp_path, "100,Buy,MOC\n200,Sell,MOC\n")
    for name, field in {"#1": "shares", "#2": "side", "#3": "type"}.items():
        pick(user, preview.columns.lines[name].field, field)
    assert [row[1] for row in orders(preview)] == ["buy 100 MOC", "sell 200 MOC"]


def test_typed_orders_have_no_columns_to_choose(start, tmp_path):
    preview = opened(start(), tmp_path, "buy 1,500 LOC @ 10.02\nsell 1,500 MOC\n")
    assert [row[1] for row in orders(preview)] == ["buy 1,500 LOC @ $10.02", "sell 1,500 MOC"]
    assert (preview.columns.isVisible(), preview.warnings.text()) == (False, "")


def test_version_1_of_the_remembered_choices_opens_whole(start, tmp_path):
    user = start()
    shutil.copy(FIXTURE, memory_file())
    preview = opened(user, tmp_path, ODD)
    assert (orders(preview), preview.warnings.text()) == (ODD_ROWS, "")
    user.click(preview.close_button)
    preview = opened(user, tmp_path, IN_UTC)
    assert preview.remembered.isVisible()
    assert list(cells(preview.indicators)[0][:3]) == ["15:55:00", "ABC", "400,000"]


@pytest.mark.parametrize("saved", ['{"version": 2, "tables": 7}', "{", FIXTURE.read_text().replace("cents", "pence")])
def test_a_memory_that_cannot_be_read_is_named_and_left_alone(start, tmp_path, saved):
    user = start()
    memory_file().write_text(saved)
    preview = opened(user, tmp_path, LATE)
    assert "tables.json" in preview.warnings.text()
    pick(user, preview.columns.lines["Whenever"].field, "time")
    user.click(preview.add)
    assert ("tables.json" in user.notice, memory_file().read_text()) == (True, saved)


def test_a_basket_asks_about_each_of_its_tables_and_then_runs(start, tmp_path):
    user = start()
    listed, market = basket_files(tmp_path)
    listed.write_text("Symbol,Way,Qty,Type\nABC,Buy,16k,MOC\n")
    market.write_text(market.read_text().replace("reference", "Fair"))
    user.choose("basket")
    basket = user.dialog
    basket.orders.setText(str(listed))
    basket.market.setText(str(market))
    user.click(basket.run)
    for name, field, option in (("Way", "side", "--column"), ("Fair", "reference", "--market-column")):
        settled(user)
        (preview,) = [each for each in basket.findChildren(TablePreview) if each.isVisible()]
        pick(user, preview.columns.lines[name].field, field)
        assert preview.options.text() == f"{option} {name}={field}"
        user.click(preview.buttons[0])
    user.wait_for(lambda: basket.basket)
    assert cells(basket.total)[0][1] == "1 name, 16,000 shares"
    assert "orders.csv" in basket.notes.text()
    user.click(basket.columns[basket.orders])
    settled(user)
    (preview,) = [each for each in basket.findChildren(TablePreview) if each.isVisible()]
    assert preview.remembered.isVisible()


def test_a_short_column_is_a_heading_and_stops_only_the_rows_that_it_marks(start, tmp_path):
    preview = opened(start(), tmp_path, "Side,Qty,Type,Short\nSell,200,MOC,Y\nSell,300,MOC,N\n")
    assert causes(preview) == ["Short"]
    assert [row[1] for row in orders(preview)] == ["cannot be read", "sell 300 MOC"]


def test_fills_are_called_that_until_their_price_is_chosen_as_a_limit(start, tmp_path):
    user = start()
    preview = opened(user, tmp_path, "Side,Qty,Price,Hidden,Settle Date\nBuy,500,10.02,yes,2025-03-04\n")
    assert (preview.summary.text(), preview.alone.isEnabled()) == ("Fills cannot be played.", False)
    assert preview.columns.lines["Price"].field.value() == ""
    pick(user, preview.columns.lines["Price"].field, "price")
    assert orders(preview) == [["—", "buy 500 LOC @ $10.02"]]
    assert cells(preview.table)[0][3].startswith("Hidden.")

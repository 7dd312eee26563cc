from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from support.baskets import basket_files
from support.user import LEFT, cells


def opened(user, folder, *rows):
    user.choose("basket")
    dialog = user.dialog
    for field, path in zip((dialog.orders, dialog.market), basket_files(folder, *rows), strict=True):
        field.setText(str(path))
    return dialog


def test_a_basket_is_sorted_exported_opened_and_still_there(start, answers, tmp_path):
    user = start()
    dialog = opened(
        user, tmp_path, "NONE,Buy,1k,MOC,,", "ABC,Buy,16k,MOC,,", "XYZ,Sell,20k,MOC,,", "XYZ,Sell,90k,MOC,,"
    )
    user.click(dialog.run)
    user.wait_for(lambda: dialog.basket)
    assert cells(dialog.total)[0][1] == "2 names, 126,000 shares"
    header, orders = dialog.table.horizontalHeader(), []
    for _ in range(2):  # By value: as text, $910,000 would come after $2,400,000.
        user.click(header.viewport(), QPoint(header.sectionViewportPosition(2) + 20, 5))
        orders.append([line[0] for line in cells(dialog.table)])
    assert orders == [["ABC", "XYZ", "NONE"], ["XYZ", "ABC", "NONE"]]

    answers.path = tmp_path / "costs.csv"
    user.click(dialog.export)
    assert [line.split(",")[0] for line in answers.path.read_text().splitlines()[1:]] == ["ABC", "XYZ", "NONE", "Total"]

    before = cells(dialog.table)
    user.click_row(dialog.table, 0)
    QTest.mouseDClick(dialog.table.viewport(), LEFT, pos=dialog.table.visualRect(dialog.table.currentIndex()).center())
    user.settle()
    assert (dialog.isVisible(), user.session.scenario.symbol, user.clock) == (False, "XYZ", "15:52:00")
    assert [str(order) for order in user.sees.ticket.orders] == ["sell 20,000 MOC", "sell 90,000 MOC"]
    user.wait_for(lambda: user.window.previewer.settled and user.window.previewer.preview.result)
    user.choose("basket")
    assert cells(user.dialog.table) == before


def test_a_run_can_be_cancelled_and_a_bad_file_keeps_what_was_typed(start, tmp_path):
    user = start()
    dialog = opened(user, tmp_path, "ABC,Buy,16k,MOC,,")
    hint = dialog.table.when_empty
    user.click(dialog.run)
    assert dialog.table.when_empty != hint
    user.click(dialog.cancel)
    assert hint and dialog.table.when_empty == hint
    user.wait_for(lambda: user.session.worker.idle)
    assert (dialog.basket, dialog.progress.isVisible()) == (None, False)
    (tmp_path / "market.csv").unlink()
    user.click(dialog.run)
    user.wait_for(dialog.error.text)
    assert "market.csv" in dialog.error.text()
    assert (dialog.market.text(), dialog.run.isVisible()) == (str(tmp_path / "market.csv"), True)


def test_a_basket_starts_from_the_open_market_data_and_takes_a_copied_path(start, tmp_path):
    orders, market = basket_files(tmp_path, "ABC,Buy,16k,MOC,,")
    user = start()
    user.window.files.open(market, "ABC")
    user.wait_for(lambda: user.session.journal.published)
    user.choose("basket")
    user.dialog.orders.setText(f'"{orders}"')
    assert user.dialog.question()[:2] == (orders, market)


def test_every_warning_of_a_basket_can_be_read(start, tmp_path):
    user = start()
    dialog = opened(user, tmp_path, "ABC,Buy,1k,MOC,,", "XYZ,Buy,1k,MOC,,", *[",Buy,1k,MOC,,"] * 7)
    user.click(dialog.run)
    user.wait_for(lambda: dialog.basket)
    assert (dialog.notes.text() + dialog.notes.toolTip()).count("is left out") == 7

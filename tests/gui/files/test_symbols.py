from pathlib import Path

import pytest
from PySide6.QtCore import Qt

from crosslens.gui.files.symbols import SymbolChooser
from support.feeds import noii, saved

INPUTS = Path(__file__).parents[2] / "core/files/feeds/inputs"


def opened(start, answers, path):
    answers.path = path
    user = start()
    user.choose("open")
    user.wait_for(lambda: user.window.findChild(SymbolChooser))
    return user


@pytest.mark.parametrize("name", ["close.pcap", "databento.json", "extended-close-tops-table.itch"])
def test_open_takes_a_feed_and_shows_its_closing_imbalance(start, answers, name):
    user = opened(start, answers, INPUTS / name)
    cells = [cell.strip() for cell in user.dialog.table.lines.line(0).cells]
    assert cells[:7] == ["ABC", "1,000", "$10,150", "buy", "4,000", "25.0%", "close"]
    user.click(user.dialog.ok)
    user.wait_for(lambda: user.session.journal.published)


def test_another_cross_does_not_outrank_the_close(start, answers, tmp_path):
    day = noii("OPEN", 1, 9_000, cross="O", at="09:28") + noii("THIN", 10, 50) + noii("WIDE", 9_000, 900)
    chooser = opened(start, answers, saved(tmp_path, day)).dialog
    assert [row.symbol for row in chooser.shown] == ["WIDE", "THIN", "OPEN"]
    header = chooser.table.horizontalHeader()
    header.setSortIndicator(5, header.sortIndicatorOrder())
    assert [row.symbol for row in chooser.shown] == ["THIN", "WIDE", "OPEN"]
    titles = [chooser.table.lines.headerData(place, Qt.Orientation.Horizontal) for place in (2, 5)]
    assert (titles, header.isSortIndicatorShown()) == (["In dollars", "Over paired ▼"], False)

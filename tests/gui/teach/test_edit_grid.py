"""Typing in the editor's grid."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from crosslens.gui.teach.editor.grid import EditGrid
from crosslens.gui.widgets.table import Column


def test_a_key_just_after_a_click_in_the_selected_row_edits_that_cell(qtbot):
    grid = EditGrid("Orders", [Column("Id"), Column("Side")], [("a", "sell"), ("b", "buy")], tuple, tuple, tuple, "")
    qtbot.addWidget(grid)
    grid.show()
    table = grid.table
    for column in (0, 1):
        cell = table.visualRect(table.model().index(1, column))
        qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=cell.center())
    qtbot.keyClick(table, "s")
    assert (table.currentIndex().row(), table.currentIndex().column()) == (1, 1)
    assert table.findChild(QLineEdit).text() == "s"

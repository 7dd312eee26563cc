"""The glossary and the shortcuts, on a tab each."""

from collections.abc import Sequence

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QGridLayout, QTabWidget

from crosslens.gui.widgets.basics import STRETCH, column, holder, label, scrolling
from crosslens.gui.widgets.dialog import Dialog
from crosslens.gui.widgets.glossary import TERMS
from crosslens.gui.widgets.themed import Themed

_COLUMNS = 2


class KeysDialog(Dialog):
    def __init__(self, parent: Themed, commands: Sequence[tuple[str, Sequence[QKeySequence]]]) -> None:
        super().__init__(parent, "Keys and terms")
        bound = [(text.replace("&", "").partition("  (")[0].rstrip("…"), keys) for text, keys in commands if keys]
        keys, terms, depth = QGridLayout(), QGridLayout(), -(-len(bound) // _COLUMNS)
        for number, (text, sequences) in enumerate(bound):
            across, down = divmod(number, depth)
            names = (key.toString(QKeySequence.SequenceFormat.NativeText) for key in sequences[:2])
            keys.addWidget(label(" or ".join(names), "notice"), down, 2 * across)
            keys.addWidget(label(text), down, 2 * across + 1)
        for number, (term, meaning) in enumerate(sorted(TERMS.items(), key=lambda entry: entry[0].lower())):
            terms.addWidget(label(term, "notice"), number, 0)
            terms.addWidget(label(meaning, wrap=True), number, 1)
        terms.setColumnStretch(1, 1)
        for across in range(_COLUMNS):
            keys.setColumnStretch(2 * across + 1, 1)
        self.tabs = QTabWidget()
        for title, grid in (("Terms", terms), ("Keys", keys)):
            self.tabs.addTab(scrolling(holder(column(grid, STRETCH, margin=10))), title)
        self.lay_out(self.tabs, buttons=[], size=(1000, 620), close="Close")

"""The drop-down of rule sets."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from crosslens.core.exchange.rules.rule_sets import UNCOVERED, rule_sets
from crosslens.gui.widgets.basics import Choice, plain_tip
from crosslens.gui.widgets.guard import guarded

_DATES = Qt.ItemDataRole.UserRole


class _WithDates(QStyledItemDelegate):
    @guarded
    def initStyleOption(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> None:
        super().initStyleOption(option, index)
        option.text = f"{index.data()}  ·  {index.data(_DATES)}"


class RuleSetChoice(Choice[str]):
    """Shows a rule set's name when shut, and the dates that each covers when open."""

    def __init__(self, name: str, prefix: str) -> None:
        super().__init__(name, {f"{prefix} {each}": each for each in rule_sets()})
        self.setItemDelegate(_WithDates(self))
        for index, rules in enumerate(rule_sets().values()):
            self.setItemData(index, rules.dates, _DATES)
            self.setItemData(index, plain_tip(f"{rules.description} {UNCOVERED}"), Qt.ItemDataRole.ToolTipRole)
        self.currentIndexChanged.connect(self._show_tip)
        self._show_tip()

    @guarded
    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + self.height())
        super().showPopup()

    def _show_tip(self) -> None:
        self.setToolTip(self.currentData(Qt.ItemDataRole.ToolTipRole))

"""The user's charge for unfilled shares, which every must-fill cost in the window follows."""

from PySide6.QtCore import QObject, Signal

from crosslens.core.whatif.must_fill import DEFAULT, Charge


class MustFill(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.charge = DEFAULT

    def set_charge(self, charge: Charge) -> None:
        if charge != self.charge:
            self.charge = charge
            self.changed.emit()

    def forget_price(self) -> None:
        """Basis points suit any stock, but a price belongs to one."""
        if self.charge.price:
            self.set_charge(DEFAULT)

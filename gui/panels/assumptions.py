"""The controls for what every estimate assumes. Wherever they are shown, they are the same two choices."""

from PySide6.QtWidgets import QWidget

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.whatif.must_fill import DEFAULT, parse_charge
from crosslens.gui.session.assumptions import Assumptions
from crosslens.gui.widgets.basics import (
    STRETCH,
    Segments,
    check_box,
    column,
    label,
    plain_tip,
    row,
    say,
    sentence,
    text_field,
)


def hindsight_switch(assumptions: Assumptions) -> Segments[bool]:
    switch = Segments("What the estimate knows", {"Known then": False, "Hindsight": True})
    switch.buttons[False].setToolTip(plain_tip("Use only what was published by then. The close is a forecast."))
    switch.buttons[True].setToolTip(plain_tip("Use the rest of the real day, up to its print or last near price."))
    switch.set_value(assumptions.hindsight)
    switch.chosen.connect(lambda: assumptions.set_hindsight(switch.value()))
    assumptions.hindsight_changed.connect(lambda: switch.set_value(assumptions.hindsight))
    return switch


class MustFillChoice(QWidget):
    """A box to say that the order must fill, and then a field for what unfilled shares are charged."""

    def __init__(self, assumptions: Assumptions) -> None:
        super().__init__()
        self._assumptions = assumptions
        self.box = check_box("Must fill", "Charge for the shares that the close leaves, as they must be traded later.")
        self.charge = text_field("Charge for unfilled shares", "Charge: bp or $")
        self.charge.setMaximumWidth(170)
        self.problem = label(role="bad", wrap=True)
        self.problem.hide()
        self.setLayout(column(row(self.box, self.charge, STRETCH), self.problem, gap=2))
        self.box.clicked.connect(self._read)
        self.charge.textEdited.connect(self._read)
        assumptions.charge_changed.connect(self._follow)
        self._follow()

    def _read(self) -> None:
        try:
            charge, problem = parse_charge(self.charge.text()), ""
        except InputError as error:
            charge, problem = self._assumptions.charge or DEFAULT, sentence(error)
        self._assumptions.set_charge(charge if self.box.isChecked() else None)
        say(self.problem, problem if self.box.isChecked() else "")

    def _follow(self) -> None:
        charge = self._assumptions.charge
        self.box.setChecked(charge is not None)
        self.charge.setVisible(charge is not None)
        if charge and not self.charge.hasFocus():
            self.charge.setText(str(charge))

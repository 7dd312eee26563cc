"""What the user has chosen for every estimate in the window: hindsight, and a charge for unfilled shares."""

from PySide6.QtCore import QObject, Signal

from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import SECOND, Time, short_time
from crosslens.core.whatif.knowledge import without_hindsight
from crosslens.core.whatif.must_fill import DEFAULT, Charge


class Assumptions(QObject):
    """`charge` is None unless the user says that the order must fill."""

    charge_changed = Signal()
    hindsight_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.charge: Charge | None = None
        self.hindsight = True
        self._known: tuple[Scenario, Scenario] | None = None

    def set_charge(self, charge: Charge | None) -> None:
        if charge != self.charge:
            self.charge = charge
            self.charge_changed.emit()

    def forget_price(self) -> None:
        """Basis points suit any stock, but a price belongs to one."""
        if self.charge and self.charge.price:
            self.set_charge(DEFAULT)

    def set_hindsight(self, hindsight: bool) -> None:
        if hindsight != self.hindsight:
            self.hindsight = hindsight
            self.hindsight_changed.emit()

    def known(self, scenario: Scenario) -> Scenario:
        """As much of the scenario as an estimate may read. It is the same object each time, so work on it is kept."""
        if self.hindsight:
            return scenario
        if self._known is None or self._known[0] is not scenario:
            self._known = scenario, without_hindsight(scenario)
        return self._known[1]

    def why_too_early(self, scenario: Scenario, at: Time) -> str:
        """Without hindsight, a real day says nothing of its close until the first indicator."""
        if self.hindsight or not (scenario.real_close and scenario.history) or at > scenario.history[0].at - SECOND:
            return ""
        return f"nothing of the close had been published by {short_time(at)}. Choose a later time, or Hindsight."

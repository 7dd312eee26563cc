"""The axes that the lab's charts share."""

from crosslens.core.exchange.model.numbers import short_shares
from crosslens.core.exchange.model.prices import DOLLAR
from crosslens.core.exchange.model.times import SECOND
from crosslens.core.whatif.reports.expected import rough_bp
from crosslens.core.whatif.sweeps import Variable
from crosslens.gui.picture.plot import CLOCK, DOLLARS, SHARES, Unit

BASIS_POINTS = Unit(lambda value: f"{rough_bp(value).removesuffix('.0')} bp", SHARES.step, "−000 bp")
WHOLE_DOLLARS = Unit(lambda value: f"{'−' * (value < 0)}${short_shares(abs(value))}", SHARES.step, "−$000.0k")

# For each variable of a sweep: its axis, what a value is divided by to plot it, and its name.
AXES = {
    Variable.SIZE: (SHARES, 1, "size"),
    Variable.LIMIT: (DOLLARS, DOLLAR, "limit"),
    Variable.TIME: (CLOCK, SECOND, "entry time"),
}

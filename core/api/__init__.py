"""The public Python API: nothing else is public, and nothing here imports Qt. See docs/reference/notebooks.md.

>>> from crosslens.core import api
>>> scenario = api.load("nasdaq-faq")
>>> api.run(scenario)["official_close"]["price"]
'10.00'
>>> api.what_if(scenario, "buy 1,500 MOC", at="15:52")["order"]["filled"]
1500
"""

from crosslens.core.api._backtest import backtest
from crosslens.core.api._board import board
from crosslens.core.api._questions import basket, forecast, play, review, run, sweep, what_if
from crosslens.core.api._sources import Day, fit, generate, list_symbols, load, load_day
from crosslens.core.api._strategy import Moment, OwnOrder
from crosslens.core.api._tables import table
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.scenario import Scenario

__all__ = [
    "Day", "InputError", "Moment", "OwnOrder", "Scenario", "backtest", "basket", "board", "fit", "forecast",
    "generate", "list_symbols", "load", "load_day", "play", "review", "run", "sweep", "table", "what_if",
]  # fmt: skip

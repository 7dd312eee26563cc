"""A forecast of the close from the published indicators. docs/reference/forecast.md gives the method and its record."""

from crosslens.core.market.forecast.predict import Forecast, forecast_close

__all__ = ["Forecast", "forecast_close"]

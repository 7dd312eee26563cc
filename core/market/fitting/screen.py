"""A scenario from one closing indicator read off a screen, with whatever that leaves out assumed and marked."""

from msgspec import Struct
from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import ImbalanceSide, Indicator
from crosslens.core.exchange.model.orders import BUY, SELL, tick_behind
from crosslens.core.exchange.model.prices import DOLLAR, MAX_PRICE, MIN_PRICE, dollars, round_to_tick
from crosslens.core.exchange.model.published import PublishedDay, close_of
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import USUAL_CLOSE, clock, short_time
from crosslens.core.exchange.rules.schedule import Windows, schedule_for
from crosslens.core.market.fitting.fit import fit_book
from crosslens.core.market.fitting.targets import FAR_TO_NEAR
from crosslens.core.market.forecast import Forecast, forecast_close

_CLOSES = (USUAL_CLOSE, clock(13))
_SLIPPED_POINT = 8  # One price this many times another is a slip of the finger.


class Screen(Struct, frozen=True):
    """`assumed` has a sentence for each thing that the book needed and was not given, or could not match."""

    scenario: Scenario
    forecast: Forecast
    assumed: tuple[str, ...]


def from_screen(typed: Indicator, symbol: str) -> Screen:
    """The forecast rests on the typed figures alone. An absent price is taken to be unknown."""
    close = close_of([typed])
    windows = schedule_for(Scenario(close=close if close in _CLOSES else USUAL_CLOSE)).close
    _check(typed, windows)
    typed = replace(typed, early=typed.at < windows.full_from)
    fit = fit_book(PublishedDay(symbol, (_completed(typed, windows),)), typed.at)
    forecast, book = forecast_close([typed], typed.at, close), fit.fitted
    assert forecast is not None
    prices = [] if typed.early else [name for name in ("near", "far") if not getattr(typed, name)]
    guesses = [f"{name} {dollars(getattr(book, name))}" for name in prices if getattr(book, name)]
    if (book.bid, book.ask) != (typed.bid, typed.ask):
        guesses.append(f"a quote of {dollars(book.bid)} to {dollars(book.ask)}")
    if cap := next((each.price for each in fit.scenario.references if each.assumed), None):
        guesses.append(f"{dollars(cap)} as the earlier reference price that caps a late LOC")
    assumed = [f"The book assumes {'; '.join(guesses)}."] if guesses else []
    assumed += [f"No book matches exactly: {difference}" for difference in fit.differences]
    moment = short_time(typed.at)
    notes = (f"One of many books that fit the indicator typed for {moment}.", *assumed, *forecast.assumed)
    scenario = replace(fit.scenario, title=f"{symbol}, as typed for {moment}", notes=" ".join(notes), history=(typed,))
    return Screen(scenario, forecast, tuple(assumed))


def _check(typed: Indicator, windows: Windows) -> None:
    if not windows.indicators_from <= typed.at < windows.cross_at:
        raise InputError(
            f"there is no closing indicator at {short_time(typed.at)}. They come in the ten minutes before 16:00 "
            "Eastern time, or before 13:00 on an early-close day."
        )
    if typed.reference is None:
        raise InputError("reference is missing.")
    if typed.at < windows.full_from and (typed.near or typed.far):
        raise InputError(f"near and far prices start at {short_time(windows.full_from)}. Check the time.")
    for name in ("near", "bid", "ask"):  # The far price can be anywhere.
        low, high = sorted((getattr(typed, name) or typed.reference, typed.reference))
        if high > _SLIPPED_POINT * low and high > DOLLAR:
            raise InputError(
                f"the reference is {dollars(typed.reference)} but {name} is {dollars(getattr(typed, name))}. "
                "Check their decimal points."
            )
    if typed.imbalance and typed.side not in (ImbalanceSide.BUY, ImbalanceSide.SELL):
        raise InputError("an imbalance needs its side, buy or sell.")
    if bool(typed.bid) != bool(typed.ask):
        raise InputError("give both the bid and the ask, or neither.")
    if typed.bid and typed.ask and typed.bid >= typed.ask:
        raise InputError("the bid must be below the ask.")


def _completed(typed: Indicator, windows: Windows) -> Indicator:
    """With the near and far prices that are usual beside the given figures."""
    reference, near, far = typed.reference, typed.near, typed.far
    assert reference is not None
    if not typed.imbalance and typed.paired:
        typed = replace(typed, side=ImbalanceSide.NONE)
    if typed.early or (near and far):
        return typed
    if not (near or far):
        if typed.at < windows.late_ends:
            return replace(typed, early=True)  # The fit then chooses both.
        # Once late orders are in, the near price is usually beside the reference.
        beside = tick_behind(SELL if typed.side is ImbalanceSide.BUY else BUY, reference)
        near = far = beside if typed.imbalance else reference

    def scaled(price: int, factor: float) -> int:
        moved = min(max(reference + round((price - reference) * factor), MIN_PRICE), MAX_PRICE)
        return price if price == reference else round_to_tick(moved)

    near = near or scaled(far or reference, 1 / FAR_TO_NEAR)
    return replace(typed, near=near, far=far or scaled(near, FAR_TO_NEAR))

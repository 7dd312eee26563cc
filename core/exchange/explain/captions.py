"""A running commentary on any scenario, for the self-running demo."""

from crosslens.core.exchange.explain.phase import phase_of
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.times import short_time


def caption(snapshot: Snapshot) -> str:
    """What the phase that begins at this moment means, with the figures published at it."""
    close, cross, indicator = snapshot.official_close, snapshot.cross, snapshot.indicator
    if cross and cross.price and (close is None or close.price == cross.price):
        result = (
            f"The {cross.kind.label}: {counted(cross.shares, 'share')} traded at one price, {dollars(cross.price)}."
        )
        return result + (" That is the official close." if close else "")
    if close:
        return (
            f"The official close is {dollars(close.price)}, from {close.source.label}."
            if close.price
            else "No close today."
        )
    if snapshot.state.halt or snapshot.state.disruption:
        return phase_of(snapshot).banner
    windows = snapshot.windows
    if indicator is None or snapshot.time < windows.indicators_from:
        return (
            f"Orders collect for the {short_time(windows.cross_at)} cross. Nobody outside the exchange sees them yet."
        )
    excess = f"{indicator.imbalance:,} more to {indicator.side}" if indicator.imbalance else "no imbalance"
    state = f"At {short_time(indicator.at)}: {counted(indicator.paired, 'share')} paired, {excess}"
    if indicator.early:
        return f"Nasdaq publishes the imbalance, to draw in the other side. {state}."
    state += f", near price {dollars(indicator.near)}." if indicator.near else "."
    if snapshot.time >= windows.late_ends:
        return f"Only imbalance-only orders can still join. {state}"
    late = " Late limit orders can still answer it." if snapshot.time >= windows.limit_ends else ""
    return f"The near price is where the cross would be if nobody else came. It is not a forecast.{late} {state}"

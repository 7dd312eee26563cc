"""Why the price is what it is, worded from the trace of the calculation that set it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto

from crosslens.core.exchange.auction.auction_book import AuctionBook
from crosslens.core.exchange.auction.interest import Interest
from crosslens.core.exchange.auction.pricing import Kept, Pricing, PricingStep
from crosslens.core.exchange.explain.book_view import Mark
from crosslens.core.exchange.explain.glossary import STEP_RULES, STEP_TITLES
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.certainty import Caveat, Caveats, under
from crosslens.core.exchange.model.events import Procedure
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.outcomes import CrossKind, Fallback, Sample, Source
from crosslens.core.exchange.model.prices import MAX_PRICE, MIN_PRICE, Price, dollars
from crosslens.core.exchange.model.reasons import price_clause
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.exchange.model.times import short_time
from crosslens.core.exchange.procedures.contingency import disrupted_cross
from crosslens.core.exchange.procedures.official_close import (
    Tape,
    etp_fallbacks,
    primary_fallbacks,
    secondary_fallbacks,
    until_priced,
)

STEP_NOTES = {
    PricingStep.MOST_SHARES: STEP_RULES[PricingStep.MOST_SHARES],
    PricingStep.LEAST_IMBALANCE: (
        "The continuous book counts as offsetting here, as the rule said before 2017. The amended 4754(a)(2) leaves "
        "it out; crosslens departs from that on purpose, or one distant LOC could pull the close past cheaper offers."
    ),
    PricingStep.SHARES_LEFT: STEP_RULES[PricingStep.SHARES_LEFT],
    PricingStep.NEAREST_ANCHOR: (
        "Take the survivor nearest the midpoint of the quote, or the last Nasdaq sale if there is no quote."
    ),
    PricingStep.THRESHOLD: "If the price is too far from the quote, choose again inside the allowed range.",
}
_STILL_OPEN = (Source.VWAP, Source.TWAM, Source.CONSOLIDATED_LAST_SALE)
_COLLARS_NOTE = "Collars do not move the price. Outside them, the cross waits five minutes and they widen."


class StepResult(Enum):
    NARROWED = auto()
    DECIDED = auto()
    FAILED = auto()
    NOT_NEEDED = auto()  # An earlier step had left one price.
    NOT_APPLICABLE = auto()  # There was no threshold, or a fallback has no price yet.


@dataclass(frozen=True, slots=True)
class Row:
    """A pricing step or a fallback. `prices` is the range that it kept, and `caption` names that on a chart."""

    badge: str
    title: str
    text: str
    rule: str
    verdict: StepResult
    prices: tuple[Price, Price] | None = None
    note: str = ""
    caption: str = ""
    caveats: Caveats = ()


@dataclass(frozen=True, slots=True)
class Explanation:
    headline: str
    context: str
    rows: tuple[Row, ...] = ()
    is_settled: bool = False


def explain(snapshot: Snapshot, mark: Mark = Mark.NEAR) -> Explanation:
    """Explain the live price that `mark` picks. A result, or a procedure in force, comes first."""
    cross, close, auction_book = snapshot.cross, snapshot.official_close, snapshot.auction_book
    kind = auction_book.parameters.kind
    if close and cross:
        steps = _steps(auction_book, Mark.NEAR, snapshot.settings) if close.source is Source.CROSS else ()
        headline = "No official close" if close.price is None else f"Official close {dollars(close.price)}"
        if steps:
            return Explanation(
                headline, _decided(auction_book.near), _fallback_rows(close.fallbacks[:-1], final=False) + steps, True
            )
        context = "No source gave a price." if close.price is None else f"Set by {close.source.label}."
        return Explanation(headline, context, _fallback_rows(close.fallbacks), True)
    if cross and cross.price:
        tried, steps = (
            _fallback_rows(cross.fallbacks[:-1], final=False),
            _steps(auction_book, Mark.NEAR, snapshot.settings),
        )
        # The open's price tests judge the price once it is chosen.
        rows = steps + tried if kind is CrossKind.OPEN else tried + steps
        return Explanation(f"{kind.label} {dollars(cross.price)}", _decided(auction_book.near), rows, True)
    if cross:
        return Explanation(
            f"No {kind.label}", f"It was due at {short_time(cross.at)}.", _fallback_rows(cross.fallbacks), True
        )
    if fallbacks := fallbacks_so_far(snapshot):
        context = "Where the procedure's fallbacks stand now. They are settled at the close."
        headline = f"Close so far {dollars(fallbacks[-1].price)}" if fallbacks[-1].price else "No close so far"
        return Explanation(headline, context, _rows_so_far(fallbacks), True)
    pricing, halt = _pricing(auction_book, mark), snapshot.state.halt
    attempts = [
        fallback for at, fallback in snapshot.journal.record.put_off if halt and halt.since <= at <= snapshot.time
    ]
    tried = _fallback_rows(tuple(attempts), final=False)
    if pricing.price is None:
        return Explanation(f"No {mark.lower()} price", _why_absent(auction_book, mark), tried)
    windows = snapshot.windows
    public_from = windows.indicators_from if mark is Mark.REFERENCE else windows.full_from
    unpublished = f" Not published until {short_time(public_from)}." if not halt and snapshot.time < public_from else ""
    return Explanation(
        f"{mark} {dollars(pricing.price)}",
        _meaning(auction_book, mark) + unpublished,
        tried + _steps(auction_book, mark, snapshot.settings),
    )


def fallbacks_so_far(snapshot: Snapshot) -> tuple[Fallback, ...]:
    """Before the close, the fallbacks that will set it as things stand. Empty if that will be the cross."""
    journal, disruption = snapshot.journal, snapshot.state.disruption
    samples = [sample for sample in journal.record.quote_samples if sample.at <= snapshot.time]
    if snapshot.state.closed or not snapshot.state.opened or not (disruption or samples):
        return ()
    trades, round_lot = journal.trades_until(snapshot.time), snapshot.schedule.round_lot
    tape = Tape(snapshot.settings, trades, round_lot, journal.record.crosses, samples, snapshot.time)
    if disruption:
        primary = disruption.procedure is Procedure.PRIMARY
        return disrupted_cross(disruption), *until_priced(
            primary_fallbacks(tape) if primary else secondary_fallbacks(tape, disruption)
        )
    shares = snapshot.live.near.shares
    if shares >= round_lot:
        return ()
    crossing = counted(shares, "share") if shares else "No shares"
    text = f"{crossing} would cross now, and an ETP's close needs {round_lot:,}."
    no_cross = Fallback(Source.CROSS, None, text, "4754(b)(4)(A)", caveats=(Caveat.ODD_LOT_CROSS, Caveat.ROUND_LOTS))
    return no_cross, *until_priced(etp_fallbacks(tape, halted=snapshot.state.halt is not None))


def averaged_fallback(snapshot: Snapshot) -> Fallback | None:
    """The T-WAM or VWAP fallback on show, if it has samples to chart."""
    fallbacks = snapshot.official_close.fallbacks if snapshot.official_close else fallbacks_so_far(snapshot)
    return next((fallback for fallback in fallbacks if any(map(_is_priced, fallback.samples))), None)


def _is_priced(sample: Sample) -> bool:
    return sample.total is not None


def _meaning(auction_book: AuctionBook, mark: Mark) -> str:
    parameters = auction_book.parameters
    if parameters.stopped:
        unbounded = mark is Mark.FAR and parameters.bounds
        return f"The cross as it would be now{', but for its bounds' if unbounded else ''}. Every order in it counts."
    if mark is Mark.NEAR:
        return "The cross as it would be now, with the continuous book."
    orders = "On-open and OIO orders" if parameters.kind is CrossKind.OPEN else "On-close and IO orders"
    if mark is Mark.FAR:
        return f"{orders} alone, at any price."
    company = "and the continuous book" if parameters.reference_counts_book else "alone"
    return f"{orders} {company}, at or within the quote."


def _pricing(auction_book: AuctionBook, mark: Mark) -> Pricing:
    return (
        auction_book.reference
        if mark is Mark.REFERENCE
        else auction_book.far
        if mark is Mark.FAR
        else auction_book.near
    )


def _decided(pricing: Pricing) -> str:
    return f"{counted(pricing.shares, 'share')} crossed. Step {pricing.decided_by} decided the price."


def _why_absent(auction_book: AuctionBook, mark: Mark) -> str:
    pricing = _pricing(auction_book, mark)
    if not pricing.shares:
        return "No buyer and seller meet at any price that counts, so nothing would trade."
    if mark is Mark.FAR and max(curve.market for curve in auction_book.interest.curves) > pricing.shares:
        return "Market orders would be left unfilled without the continuous book, so none is published."
    return "Many prices tie, and there is no quote, sale or previous close to choose between them."


def _fallback_rows(fallbacks: tuple[Fallback, ...], *, final: bool = True) -> tuple[Row, ...]:
    rows = []
    for number, fallback in enumerate(fallbacks, 1):
        won = StepResult.DECIDED if final and number == len(fallbacks) else StepResult.NARROWED
        verdict = StepResult.FAILED if fallback.price is None else won
        name = fallback.source.label.removeprefix("the ")
        prices = None if fallback.price is None else (fallback.price, fallback.price)
        title = fallback.title or name[0].upper() + name[1:]
        rows.append(
            Row(
                str(number),
                title,
                fallback.text,
                fallback.rule,
                verdict,
                prices,
                caption=title,
                caveats=fallback.caveats,
            )
        )
    # Listing an hour of extensions would crowd out the other rows.
    if len(rows) > 6:
        skipped = Row("…", f"{len(rows) - 4} more tries", "Each was put off too.", rows[2].rule, StepResult.FAILED)
        rows[1:-3] = [skipped]
    return tuple(rows)


def _rows_so_far(fallbacks: tuple[Fallback, ...]) -> tuple[Row, ...]:
    """Word the fallbacks as they stand before the close. None is marked as deciding, or as failed too early."""
    rows = []
    for fallback, row in zip(fallbacks, _fallback_rows(fallbacks), strict=True):
        if fallback.source is Source.NONE:
            row = replace(row, text="As things stand, there would be no official close.")
        elif fallback.price is None and fallback.source in _STILL_OPEN:
            row = replace(row, verdict=StepResult.NOT_APPLICABLE)
        elif row.verdict is StepResult.DECIDED:
            row = replace(row, verdict=StepResult.NARROWED)
        rows.append(row)
    return tuple(rows)


def _steps(auction_book: AuctionBook, mark: Mark, settings: Scenario) -> tuple[Row, ...]:
    pricing, kind = _pricing(auction_book, mark), auction_book.parameters.kind
    counts_book = mark is Mark.NEAR or (mark is Mark.REFERENCE and auction_book.parameters.reference_counts_book)
    interest = auction_book.interest if counts_book else auction_book.auction_interest
    kept = {each.step: each for each in pricing.trace}
    rows: list[Row] = []
    for step, title in STEP_TITLES.items():
        if step is PricingStep.THRESHOLD and not (
            mark is Mark.NEAR or (auction_book.parameters.stopped and mark is Mark.REFERENCE)
        ):
            break
        if step is PricingStep.THRESHOLD and auction_book.parameters.collars and not auction_book.band:
            return (*rows, _collars_row(auction_book.parameters.collars, pricing.price))
        prices: tuple[Price, Price] | None = None
        if step is PricingStep.THRESHOLD:
            text, prices = _threshold_text(auction_book, pricing), auction_book.band
        elif step in kept:
            text, prices = _step_text(auction_book, interest, pricing, kept[step]), (kept[step].low, kept[step].high)
        else:
            text = "Not needed."
        idle = StepResult.NOT_APPLICABLE if step is PricingStep.THRESHOLD else StepResult.NOT_NEEDED
        verdict = StepResult.DECIDED if step == pricing.decided_by else StepResult.NARROWED if prices else idle
        if step is PricingStep.NEAREST_ANCHOR and not (auction_book.bid and auction_book.ask):
            title = "Nearest the anchor"
        lettered = kind in (CrossKind.CLOSE, CrossKind.OPEN) or (
            kind is CrossKind.HALT and step is not PricingStep.THRESHOLD
        )
        rule = price_clause(kind) + (f"({step})" if lettered else "")
        if mark is not Mark.NEAR and kind is CrossKind.CLOSE:
            rule = "4754(a)(7)(A)" if mark is Mark.REFERENCE else "4754(a)(7)(E)"
        caveats = under(settings.rules, _step_caveats(step, auction_book, settings)) if prices else ()
        rows.append(Row(step, title, text, rule, verdict, prices, STEP_NOTES[step], f"Kept by {step}", caveats))
    return tuple(rows)


def _step_caveats(step: PricingStep, auction_book: AuctionBook, settings: Scenario) -> Iterator[Caveat]:
    """What is uncertain in a step that had a part in the price."""
    kind, stopped = auction_book.parameters.kind, auction_book.parameters.stopped
    if step is PricingStep.THRESHOLD and stopped:
        yield Caveat.BOUNDED_CLOSE if kind.ends_the_day else Caveat.COLLAR_DETAILS
    elif step is PricingStep.THRESHOLD:
        if auction_book.near.before_threshold:
            yield Caveat.THRESHOLD_ROUNDING
        if settings.auxiliary:
            yield Caveat.AUXILIARY
    elif stopped:
        yield Caveat.PRICE_IN_A_HALT
    elif step is PricingStep.LEAST_IMBALANCE:
        yield Caveat.STEP_B
    elif step is PricingStep.NEAREST_ANCHOR and not (auction_book.bid and auction_book.ask):
        yield Caveat.ANCHORS
    if step is PricingStep.SHARES_LEFT:
        yield Caveat.STEP_C


def _range(interest: Interest, pricing: Pricing, low: Price, high: Price) -> str:
    if low == high:
        return f"{dollars(low)} only"
    if high == MAX_PRICE or low == MIN_PRICE:
        bounded = f"{dollars(low)} or more" if low > MIN_PRICE else f"{dollars(high)} or less"
        return "any price" if (low, high) == (MIN_PRICE, MAX_PRICE) else bounded
    return (
        f"{counted(interest.count_candidates(low, high, pricing.anchor), 'price')}, {dollars(low)} to {dollars(high)}"
    )


def _step_text(auction_book: AuctionBook, interest: Interest, pricing: Pricing, kept: Kept) -> str:
    survivors = _range(interest, pricing, kept.low, kept.high)
    if kept.step is PricingStep.MOST_SHARES:
        return f"{counted(pricing.shares, 'share')} {'trades' if pricing.shares == 1 else 'trade'} at {survivors}."
    if kept.step is PricingStep.LEAST_IMBALANCE:
        size = f"An imbalance of {pricing.imbalance:,}" if pricing.imbalance else "No imbalance"
        return f"{size} at {survivors}.{_left_over(auction_book, interest, pricing)}"
    if kept.step is PricingStep.NEAREST_ANCHOR:
        return f"{dollars(kept.low)} is nearest {_anchor_name(auction_book)}, {dollars(pricing.anchor)}."
    if pricing.with_shares_left:
        left = " and ".join(dict.fromkeys(map(dollars, (pricing.with_shares_left[0], pricing.with_shares_left[-1]))))
        passed = ", and may not be passed over" * pricing.passed_over
        return f"Shares entered at {left} are left{passed}." + ("" if kept.low == kept.high else f" Keeps {survivors}.")
    if pricing.passed_over:
        return f"Others would pass over a better limit. Keeps {survivors}."
    return f"No order is left at its own price. Keeps {survivors}."


def _left_over(auction_book: AuctionBook, interest: Interest, pricing: Pricing) -> str:
    """Account for the gap between the curves, where that is more than step B's imbalance."""
    if pricing.price is None:
        return ""
    demand, supply = (curve.willing(pricing.price) for curve in interest.curves)
    if (left := abs(demand - supply)) == pricing.imbalance:
        return ""
    kinds = "MOO and LOO" if auction_book.parameters.kind is CrossKind.OPEN else "MOC and LOC"
    side = "buy" if demand > supply else "sell"
    every = f"Counting every order, {dollars(pricing.price)} has {left:,} left to {side}."
    return f" That counts only the {kinds} {side}s. {every}"


def _anchor_name(auction_book: AuctionBook) -> str:
    if auction_book.bid and auction_book.ask:
        return "the midpoint"
    if auction_book.parameters.last_sale:
        return "the last Nasdaq sale"
    return "the previous close" if auction_book.parameters.previous_close else "the middle of the entered prices"


def _collars_row(collars: tuple[Price, Price], price: Price | None) -> Row:
    """Word the test against the collars, which a Halt Cross has in place of step E."""
    span = f"the collars, {dollars(collars[0])} to {dollars(collars[1])}"
    text, verdict = f"Inside {span}.", StepResult.NARROWED
    if price is not None and not collars[0] <= price <= collars[1]:
        text, verdict = f"{dollars(price)} is outside {span}.", StepResult.FAILED
    return Row(PricingStep.THRESHOLD, "Within the collars", text, "4120(c)", verdict, collars, _COLLARS_NOTE, "Collars")


def _threshold_text(auction_book: AuctionBook, pricing: Pricing) -> str:
    if auction_book.band is None:
        return (
            "No threshold applies while trading is stopped."
            if auction_book.parameters.stopped
            else "No quote, so no threshold."
        )
    band = f"{dollars(auction_book.band[0])} to {dollars(auction_book.band[1])}"
    if pricing.before_threshold:
        return f"{dollars(pricing.before_threshold.price)} is outside {band}, so A to D chose again inside."
    return f"Inside {band}."

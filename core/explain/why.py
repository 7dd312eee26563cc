"""Why the price is what it is, worded from the trace of the calculation that set it."""

from dataclasses import dataclass
from enum import Enum, auto

from crosslens.core.auction.appraisal import Appraisal
from crosslens.core.auction.interest import Interest
from crosslens.core.auction.pricing import Kept, Pricing
from crosslens.core.explain.book_view import Mark
from crosslens.core.journal.snapshot import Snapshot
from crosslens.core.model.events import Procedure
from crosslens.core.model.numbers import counted
from crosslens.core.model.outcomes import CrossKind, Rung, Sample, Source
from crosslens.core.model.prices import MAX_PRICE, MIN_PRICE, Price, dollars
from crosslens.core.model.reasons import price_clause
from crosslens.core.model.times import short_time
from crosslens.core.procedures.contingency import disrupted_rung
from crosslens.core.procedures.official_close import Tape, climb, etp_ladder, primary_ladder, secondary_ladder

STEP_TITLES = {
    "A": "Most shares",
    "B": "Least imbalance",
    "C": "Shares left at the price",
    "D": "Nearest the midpoint",
    "E": "Within the threshold",
}
STEP_NOTES = {
    "A": "Keep the prices at which the most shares trade.",
    "B": "The continuous book counts as offsetting here, as the rule said before 2017. The amended 4754(a)(2) leaves "
    "it out; crosslens departs from that on purpose, or one distant LOC could pull the close past cheaper offers.",
    "C": "Drop prices that would pass over a better limit, then look for an order's own price at which it is left.",
    "D": "Take the survivor nearest the midpoint of the quote, or the last Nasdaq sale if there is no quote.",
    "E": "If the price is too far from the quote, choose again inside the allowed range.",
}


class Verdict(Enum):
    NARROWED = auto()
    DECIDED = auto()
    FAILED = auto()
    NOT_NEEDED = auto()


@dataclass(frozen=True, slots=True)
class Row:
    """A step or a rung. `prices` is the range that it kept."""

    badge: str
    title: str
    text: str
    rule: str
    verdict: Verdict
    prices: tuple[Price, Price] | None = None
    note: str = ""


@dataclass(frozen=True, slots=True)
class Explanation:
    headline: str
    context: str
    rows: tuple[Row, ...] = ()
    is_ladder: bool = False


def explain(snapshot: Snapshot, mark: Mark = Mark.NEAR) -> Explanation:
    """`mark` picks which of the three live prices to explain. A result, or a procedure in force, comes first."""
    cross, close, appraisal = snapshot.cross, snapshot.official_close, snapshot.appraisal
    kind = appraisal.terms.kind
    if close and cross:
        steps = _steps(appraisal, Mark.NEAR) if close.source is Source.CROSS else ()
        headline = "No official close" if close.price is None else f"Official close {dollars(close.price)}"
        if steps:
            return Explanation(headline, _decided(appraisal.near), _rungs(close.ladder[:-1], final=False) + steps, True)
        context = "No source gave a price." if close.price is None else f"Set by {close.source.label}."
        return Explanation(headline, context, _rungs(close.ladder), True)
    if cross and cross.price:
        tried, steps = _rungs(cross.ladder[:-1], final=False), _steps(appraisal, Mark.NEAR)
        # The open's price tests judge the price once it is chosen.
        rows = steps + tried if kind is CrossKind.OPEN else tried + steps
        return Explanation(f"{kind.label} {dollars(cross.price)}", _decided(appraisal.near), rows, True)
    if cross:
        return Explanation(f"No {kind.label}", f"It was due at {short_time(cross.at)}.", _rungs(cross.ladder), True)
    if ladder := ladder_so_far(snapshot):
        context = "Where the procedure's ladder stands now. It is settled at the close."
        return Explanation(f"Close so far {dollars(ladder[-1].price)}", context, _rungs(ladder), True)
    pricing, stop = _pricing(appraisal, mark), snapshot.regime.stop
    attempts = [rung for at, rung in snapshot.journal.record.put_off if stop and stop.since <= at <= snapshot.time]
    tried = _rungs(tuple(attempts), final=False)
    if pricing.price is None:
        return Explanation(f"No {mark.lower()} price", _why_absent(appraisal, mark), tried)
    windows = snapshot.windows
    public_from = windows.indicators_from if mark is Mark.REFERENCE else windows.full_from
    unpublished = f" Not published until {short_time(public_from)}." if not stop and snapshot.time < public_from else ""
    return Explanation(
        f"{mark} {dollars(pricing.price)}", _meaning(appraisal, mark) + unpublished, tried + _steps(appraisal, mark)
    )


def ladder_so_far(snapshot: Snapshot) -> tuple[Rung, ...]:
    """Before the close, the ladder that will set it as things stand. Empty if that will be the cross."""
    journal, disruption = snapshot.journal, snapshot.regime.disruption
    samples = [sample for sample in journal.record.quote_samples if sample.at <= snapshot.time]
    if snapshot.regime.closed or not snapshot.regime.opened or not (disruption or samples):
        return ()
    tape = Tape(snapshot.scenario, journal.trades_until(snapshot.time), samples)
    if disruption:
        primary = disruption.procedure is Procedure.PRIMARY
        return disrupted_rung(disruption), *climb(
            primary_ladder(tape) if primary else secondary_ladder(tape, disruption)
        )
    shares, round_lot = snapshot.live.near.shares, snapshot.scenario.round_lot
    if shares >= round_lot:
        return ()
    text = f"{counted(shares, 'share')} would cross now, and an ETP's close needs {round_lot:,}."
    no_cross = Rung(Source.CROSS, None, text, "4754(b)(4)(A)")
    return no_cross, *climb(etp_ladder(tape, halted=snapshot.regime.stop is not None))


def averaged_rung(snapshot: Snapshot) -> Rung | None:
    """The T-WAM or VWAP rung on show, if it has samples to chart."""
    ladder = snapshot.official_close.ladder if snapshot.official_close else ladder_so_far(snapshot)
    return next((rung for rung in ladder if any(map(_is_priced, rung.samples))), None)


def _is_priced(sample: Sample) -> bool:
    return sample.total is not None


def _meaning(appraisal: Appraisal, mark: Mark) -> str:
    terms = appraisal.terms
    if terms.stopped:
        unbounded = mark is Mark.FAR and terms.bounds
        return f"The cross as it would be now{', but for its bounds' if unbounded else ''}. Every order in it counts."
    if mark is Mark.NEAR:
        return "The cross as it would be now, with the continuous book."
    orders = "On-open and OIO orders" if terms.kind is CrossKind.OPEN else "On-close and IO orders"
    if mark is Mark.FAR:
        return f"{orders} alone, at any price."
    return f"{orders} {'and the continuous book' if terms.reference_counts_book else 'alone'}, at or within the quote."


def _pricing(appraisal: Appraisal, mark: Mark) -> Pricing:
    return appraisal.reference if mark is Mark.REFERENCE else appraisal.far if mark is Mark.FAR else appraisal.near


def _decided(pricing: Pricing) -> str:
    return f"{counted(pricing.shares, 'share')} crossed. Step {pricing.decided_by} decided the price."


def _why_absent(appraisal: Appraisal, mark: Mark) -> str:
    pricing = _pricing(appraisal, mark)
    if not pricing.shares:
        return "No buyer and seller meet at any price that counts, so nothing would trade."
    if mark is Mark.FAR and max(curve.market for curve in appraisal.interest.curves) > pricing.shares:
        return "Market orders would be left unfilled without the continuous book, so none is published."
    return "Many prices tie, and there is no quote, sale or previous close to choose between them."


def _rungs(ladder: tuple[Rung, ...], *, final: bool = True) -> tuple[Row, ...]:
    rows = []
    for number, rung in enumerate(ladder, 1):
        won = Verdict.DECIDED if final and number == len(ladder) else Verdict.NARROWED
        verdict = Verdict.FAILED if rung.price is None else won
        name = rung.source.label.removeprefix("the ")
        prices = None if rung.price is None else (rung.price, rung.price)
        rows.append(Row(str(number), rung.title or name[0].upper() + name[1:], rung.text, rung.rule, verdict, prices))
    # An hour of extensions would bury the rest.
    if len(rows) > 6:
        skipped = Row("…", f"{len(rows) - 4} more tries", "Each was put off too.", rows[2].rule, Verdict.FAILED)
        rows[1:-3] = [skipped]
    return tuple(rows)


def _steps(appraisal: Appraisal, mark: Mark) -> tuple[Row, ...]:
    pricing, kind = _pricing(appraisal, mark), appraisal.terms.kind
    counts_book = mark is Mark.NEAR or (mark is Mark.REFERENCE and appraisal.terms.reference_counts_book)
    interest = appraisal.interest if counts_book else appraisal.auction_interest
    kept = {each.step: each for each in pricing.trace}
    rows = []
    for step, title in STEP_TITLES.items():
        if step == "E" and not (mark is Mark.NEAR or (appraisal.terms.stopped and mark is Mark.REFERENCE)):
            break
        prices: tuple[Price, Price] | None = None
        if step == "E":
            text, prices = _threshold_text(appraisal, pricing), appraisal.band
        elif step in kept:
            text, prices = _step_text(appraisal, interest, pricing, kept[step]), (kept[step].low, kept[step].high)
        else:
            text = "Not needed."
        verdict = Verdict.DECIDED if step == pricing.decided_by else Verdict.NARROWED if prices else Verdict.NOT_NEEDED
        if step == "D" and not (appraisal.bid and appraisal.ask):
            title = "Nearest the anchor"
        lettered = kind in (CrossKind.CLOSE, CrossKind.OPEN) or (kind is CrossKind.HALT and step != "E")
        rule = price_clause(kind) + (f"({step})" if lettered else "")
        if mark is not Mark.NEAR and kind is CrossKind.CLOSE:
            rule = "4754(a)(7)(A)" if mark is Mark.REFERENCE else "4754(a)(7)(E)"
        rows.append(Row(step, title, text, rule, verdict, prices, STEP_NOTES[step]))
    return tuple(rows)


def _range(interest: Interest, pricing: Pricing, low: Price, high: Price) -> str:
    if low == high:
        return f"{dollars(low)} only"
    if high == MAX_PRICE or low == MIN_PRICE:
        bounded = f"{dollars(low)} or more" if low > MIN_PRICE else f"{dollars(high)} or less"
        return "any price" if (low, high) == (MIN_PRICE, MAX_PRICE) else bounded
    return (
        f"{counted(interest.count_candidates(low, high, pricing.anchor), 'price')}, {dollars(low)} to {dollars(high)}"
    )


def _step_text(appraisal: Appraisal, interest: Interest, pricing: Pricing, kept: Kept) -> str:
    survivors = _range(interest, pricing, kept.low, kept.high)
    if kept.step == "A":
        return f"{counted(pricing.shares, 'share')} {'trades' if pricing.shares == 1 else 'trade'} at {survivors}."
    if kept.step == "B":
        return f"{f'Imbalance of {pricing.imbalance:,}' if pricing.imbalance else 'No imbalance'} at {survivors}."
    if kept.step == "D":
        return f"{dollars(kept.low)} is nearest {_anchor_name(appraisal)}, {dollars(pricing.anchor)}."
    if pricing.with_shares_left:
        left = " and ".join(dict.fromkeys(map(dollars, (pricing.with_shares_left[0], pricing.with_shares_left[-1]))))
        return f"Shares entered at {left} are left." + ("" if kept.low == kept.high else f" Keeps {survivors}.")
    if pricing.passed_over:
        return f"Others would pass over a better limit. Keeps {survivors}."
    return f"No order is left at its own price. Keeps {survivors}."


def _anchor_name(appraisal: Appraisal) -> str:
    if appraisal.bid and appraisal.ask:
        return "the midpoint"
    if appraisal.terms.last_sale:
        return "the last Nasdaq sale"
    return "the previous close" if appraisal.terms.previous_close else "the middle of the entered prices"


def _threshold_text(appraisal: Appraisal, pricing: Pricing) -> str:
    if appraisal.band is None:
        return (
            "No threshold applies while trading is stopped."
            if appraisal.terms.stopped
            else "No quote, so no threshold."
        )
    band = f"{dollars(appraisal.band[0])} to {dollars(appraisal.band[1])}"
    if pricing.before_threshold:
        return f"{dollars(pricing.before_threshold.price)} is outside {band}, so A to D chose again inside."
    return f"Inside {band}."

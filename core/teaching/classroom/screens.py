"""What a seat is shown of a round: the public's figures, and its own orders."""

from collections import defaultdict

import msgspec
from msgspec import Raw

from crosslens.core.exchange.explain.phase import Deadline
from crosslens.core.exchange.explain.verdict import Tone, objection
from crosslens.core.exchange.journal.record import EVENT
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.events import Cancel
from crosslens.core.exchange.model.orders import UNPRICED_TYPES, Order, OrderType, Side, Status
from crosslens.core.exchange.model.prices import DOLLAR, round_to_tick
from crosslens.core.exchange.model.times import Time, format_time
from crosslens.core.exchange.rules.admission import OrderValidator
from crosslens.core.exchange.rules.changes import Standing, rule_on_request
from crosslens.core.exchange.trading.preview import entry_ruling
from crosslens.core.exchange.views.view import View
from crosslens.core.exchange.views.viewer import PUBLIC
from crosslens.core.files.reports.run import indicator_report, price_text
from crosslens.core.teaching.classroom.game import Game
from crosslens.core.teaching.classroom.outcomes import close_of
from crosslens.core.teaching.classroom.protocol import Fields, Ref, report_fields
from crosslens.core.teaching.classroom.round import CLASS_RULE, Objection, Round, halt_caution

_MOST_HISTORY = 150
_LONGEST_ECHO = 60

NO_MARKET: Fields = {
    **dict.fromkeys(("symbol", "clock", "phase", "bid", "ask", "indicator", "cut_off", "cross", "close")),
    "banner": "",
    "halted": False,
    "closed": False,
    "types": [],
}


class PublicScreen:
    """What every seat sees alike, worked out once for each change."""

    def __init__(self, live: Round) -> None:
        self._live = live
        self._version: object = None
        self._fields: Fields = {}
        self._types_key: object = None
        self._types: list[str] = []

    def fields(self) -> Fields:
        if self._version != (version := self._live.journal.version):
            view = self._view()
            phase, (bid, ask) = view.phase, view.quote
            if self._types_key != (key := (phase, bid is None, ask is None)):
                self._types_key, self._types = key, _types_taken(view)
            self._version, self._fields = (
                version,
                {
                    "symbol": view.day.symbol,
                    "clock": _clock_text(view.time),
                    "phase": phase.name,
                    "bid": price_text(bid),
                    "ask": price_text(ask),
                    "indicator": indicator_report(view.indicator) if view.indicator else None,
                    "cut_off": _deadline(phase.cut_off),
                    "cross": _deadline(phase.cross),
                    "banner": phase.banner,
                    "types": self._types,
                    "halted": bool(view.halted),
                    "closed": self._live.is_over,
                    "close": price_text(close_of(self._live.journal)),
                },
            )
        return self._fields

    def history(self) -> Fields:
        """The indicators so far, evenly thinned but ending with the last."""
        indicators = self._view().indicator_history
        kept = indicators[:: -(1 + len(indicators) // _MOST_HISTORY)]
        return {"indicators": [indicator_report(each) for each in reversed(kept)]}

    def _view(self) -> View:
        return View(Snapshot(self._live.journal, self._live.now), PUBLIC)


class Blotters:
    """Each participant's orders as JSON. An order is written again only when the log or the rules change for it."""

    def __init__(self, game: Game) -> None:
        self._game, self._live, self._rows_seen = game, game.round, len(game.round.journal.record.log_table)
        self._rows: defaultdict[str, dict[str, Raw]] = defaultdict(dict)
        self._sent: defaultdict[str, dict[str, tuple[Ref, str]]] = defaultdict(dict)
        self._changed: defaultdict[str, set[str]] = defaultdict(set)
        self._phases: dict[str, object] = {}

    def note_order(self, name: str, ref: Ref, text: str) -> None:
        """List an order that a seat has sent, even if it never reached the exchange."""
        self._sent[name].setdefault(str(ref), (ref, text[:_LONGEST_ECHO]))
        self._write(name, str(ref))

    def orders(self, name: str, phase: object) -> list[Raw]:
        """A participant's orders, oldest first. `phase` changes whenever the right to cancel might."""
        self._read_log()
        changed = self._changed.pop(name, set())
        if self._phases.get(name) != phase:
            self._phases[name] = phase
            changed |= {order.id for order in self._live.open_orders(name)}
        if changed:
            for ref, order_id in self._live.account(name).orders.items():
                if order_id in changed:
                    self._write(name, ref)
        return list(self._rows[name].values())

    def _read_log(self) -> None:
        journal = self._live.journal
        if (count := len(journal.record.log_table)) > self._rows_seen:
            for index in journal.record.log[self._rows_seen :, EVENT].tolist():
                if index >= 0 and type(event := journal.events[index]) is Order and event.by:
                    self._changed[event.by].add(event.id)
            self._rows_seen = count

    def _write(self, name: str, ref: str) -> None:
        live, (as_sent, text) = self._live, self._sent[name].get(ref, (ref, ""))
        order_id = live.account(name).orders.get(ref, "")
        fields = report_fields(live.standing(name, ref), as_sent) | {"text": text, "shares": 0, "can_cancel": False}
        fields["by_bot"] = order_id in self._game.sent_by_bot(name)
        if (event := live.journal.find_order(order_id)) is not None:
            state = live.journal.order_state(event)
            request = Cancel(live.now, state.order.id, by=name)
            can_cancel = state.left > 0 and not live.is_over
            fields |= {
                "text": str(state.order),
                "shares": state.order.shares,
                "can_cancel": can_cancel and not objection(Snapshot(live.journal, live.now), state, request),
            }
        self._rows[name][ref] = Raw(msgspec.json.encode(fields))


def preview_fields(game: Game, name: str, text: str) -> Fields:
    """What would happen to an order sent now, as far as its sender can know."""
    live = game.round
    order = live.read_order(name, text)
    if isinstance(order, Objection):
        return refused_preview(text, order.text)
    advice = live.view(name).advice([order])
    assert advice is not None
    ok = advice.tone is not Tone.REFUSED
    final = ok and _is_final(Snapshot(live.journal, live.now), order)
    caution = f"{halt_caution(live, order)} {game.caution(name, order)}".strip() if ok else ""
    reason = f"{advice.text} {caution}".strip()
    warns = bool(caution) or advice.tone is Tone.CHANGED
    return {"text": text, "ok": ok, "reason": reason, "rule": advice.rule, "final": final, "caution": warns}


def refused_preview(text: str, reason: str) -> Fields:
    return {"text": text, "ok": False, "reason": reason, "rule": CLASS_RULE, "final": False, "caution": False}


def _is_final(snapshot: Snapshot, order: Order) -> bool:
    if order.type is OrderType.MARKET and not snapshot.state.halt:
        return True
    ruling, working = entry_ruling(snapshot, order)
    standing = Standing(order, Status.OPEN, ruling.lane, order.shares, order.limit, working)
    answer = rule_on_request(OrderValidator(snapshot.schedule), Cancel(order.at, order.id), standing, snapshot.state)
    return answer.reason.kind.is_refusal


def _types_taken(view: View) -> list[str]:
    """The types of which the exchange would take a round lot near the quote, on one side at least."""
    price = round_to_tick(view.quote[0] or view.quote[1] or view.day.previous_close or DOLLAR)

    def is_taken(kind: OrderType, side: Side) -> bool:
        order = Order(view.time, "", side, kind, view.day.round_lot, None if kind in UNPRICED_TYPES else price)
        advice = view.advice([order])
        return advice is not None and advice.tone is not Tone.REFUSED

    return [kind.value for kind in OrderType if any(is_taken(kind, side) for side in Side)]


def _clock_text(time: Time) -> str:
    return format_time(time)[:8]


def _deadline(deadline: Deadline | None) -> Fields | None:
    return {"label": deadline.label, "at": _clock_text(deadline.at)} if deadline else None

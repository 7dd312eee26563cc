"""A game with the seats that play it, its clock and its file."""

import secrets
from collections.abc import Iterable
from itertools import chain, count
from pathlib import Path

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.orders import Status
from crosslens.core.exchange.model.participants import REACTIONS
from crosslens.core.files.reports.run import price_text
from crosslens.core.teaching.classroom.cards import Role, role_at
from crosslens.core.teaching.classroom.clock import RoundClock
from crosslens.core.teaching.classroom.control import StartRound, Tick
from crosslens.core.teaching.classroom.game import Game
from crosslens.core.teaching.classroom.limits import MOST_REQUESTS, MOST_SEATS
from crosslens.core.teaching.classroom.protocol import CancelOrder, Fields, SendOrder, report_fields
from crosslens.core.teaching.classroom.recording import Recording
from crosslens.core.teaching.classroom.results import RoundResults
from crosslens.core.teaching.classroom.round import CLASS_RULE, EntryReport
from crosslens.core.teaching.classroom.screens import Blotters, PublicScreen
from crosslens.core.teaching.classroom.seats import Seat, bot_names


def check_bots(bots: int) -> None:
    if not 0 <= bots <= MOST_SEATS:
        raise InputError(f"A round may have 0 to {MOST_SEATS} bots.")


def rejection(request: SendOrder | CancelOrder, name: str, reason: str) -> Fields:
    """The report of a request that the room turns away."""
    return report_fields(EntryReport(str(request.ref), Status.REJECTED, 0, reason, name, CLASS_RULE), request.ref)


class LiveRound:
    """One round as the room plays it. `players` has the name on each seat's orders, which stays for the round."""

    def __init__(
        self, deal: StartRound, seats: Iterable[Seat], *, number: int, seed: int, paths: tuple[Path, Path]
    ) -> None:
        check_bots(deal.bots)
        # A day that is itself a saved round has names in it already.
        self._names = {*REACTIONS, *(getattr(event, "by", "") for event in deal.day.events)}
        self.players = {seat: self._unused(seat.name) for seat in seats}
        bots = [self._unused(name) for name in bot_names(deal.bots)]
        roles = {name: role_at(seat.turn, number) for seat, name in self.players.items() if seat.turn is not None}
        names = list(self.players.values())
        self.game = Game(deal.day, names, kind=deal.kind, number=number, seed=seed, bots=bots, roles=roles)
        self.number, self.round, self.clock = number, self.game.round, RoundClock(self.game)
        # A number can be dealt twice, as practice or after a round that was left. An id cannot.
        self.label: Fields = {"number": number, "practice": not number, "id": secrets.token_hex(4)}
        for seat in self.players:
            self._note_turn(seat)
        self.recording = Recording(self.round.journal, *paths)
        self.public, self._blotters = PublicScreen(self.round), Blotters(self.game)
        self.stood_in: set[Seat] = set()
        self._events_told = len(self.round.journal.events)

    def seat(self, seat: Seat) -> None:
        """Deal in a late joiner, or give a returning seat its place back from a bot."""
        if seat not in self.players and not self.round.is_over:
            self.game.join(name := self._unused(seat.name))
            self.players[seat] = name
            self._note_turn(seat)
        self.stand_in(seat, on=False)

    def stand_in(self, seat: Seat, *, on: bool) -> None:
        if seat in self.players and on != (seat in self.stood_in):
            self.stood_in ^= {seat}
            self.game.stand_in(self.players[seat], on)

    def enter(self, seat: Seat, request: SendOrder | CancelOrder) -> Fields:
        """Carry out an order or a cancel, and return its report."""
        name, ref = self.players[seat], str(request.ref)
        answers = self.round.account(name).answers
        if ref in answers:
            return report_fields(answers[ref], request.ref)
        if len(answers) >= MOST_REQUESTS:
            reason = f"Rejected: a seat may send {MOST_REQUESTS:,} orders and cancels in a round."
            return rejection(request, "too_many_requests", reason)
        if isinstance(request, CancelOrder):
            return report_fields(self.round.cancel(name, ref, str(request.order)), request.ref)
        answer = self.round.order(name, ref, request.text)
        self._blotters.note_order(name, request.ref, request.text)
        return report_fields(answer, request.ref)

    def card_fields(self, seat: Seat) -> Fields | None:
        card = self.game.card(self.players[seat]) if seat in self.players else None
        if card is None:
            return None
        side = card.side.word if card.role is Role.FUND else None
        sizes = {"shares": card.shares, "needed": card.needed, "limit": card.limit}
        return {"role": card.role, "title": card.title, "lines": card.lines, "side": side} | sizes

    def own_fields(self, seat: Seat) -> Fields:
        """The part of a `state` that is one seat's alone."""
        if (name := self.players.get(seat)) is None:
            return {}
        public = self.public.fields()
        return {
            "orders": self._blotters.orders(name, (public["phase"], public["cut_off"], public["banner"])),
            "position": self.round.position(name),
            "progress": self.game.progress(name),
            "news": self._news_fields(name),
        }

    def result_fields(self, seat: Seat, results: RoundResults) -> Fields:
        own, result = self.own_fields(seat), results.seats[self.players[seat]]
        return {
            "close": price_text(results.close),
            "orders": own["orders"],
            "position": own["position"],
            "round": self.label,
            **{key: getattr(result, key) for key in ("score", "role", "rank", "of", "lines", "mandate_met", "sum")},
        }

    def tick(self) -> Tick:
        """What has happened since the last tick, for the window to mirror."""
        events = tuple(self.round.journal.events[self._events_told :])
        self._events_told += len(events)
        traded = [self.game.has_traded(name) for seat, name in self.players.items() if not seat.removed]
        clock = self.clock
        return Tick(events, self.round.now, clock.running, clock.speed, clock.stopped_for, sum(traded), len(traded))

    def _news_fields(self, name: str) -> Fields | None:
        if not (text := self.game.news(name)) or not (card := self.game.card(name)):
            return None
        return {"text": text, "shares": card.news.shares or None, "hint": price_text(card.news.hint)}

    def _note_turn(self, seat: Seat) -> None:
        """A seat keeps its place in the rotation, whoever else comes or goes."""
        if card := self.game.card(self.players[seat]):
            seat.turn = list(Role).index(card.role) - self.number

    def _unused(self, name: str) -> str:
        variants = chain([name], (f"{name} ({number})" for number in count(2)))
        self._names.add(unused := next(each for each in variants if each not in self._names))
        return unused

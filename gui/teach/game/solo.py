"""Playing a role against the bots, with no network."""

import random
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from msgspec.structs import replace as changed

from crosslens.core.exchange.model.orders import Order
from crosslens.core.exchange.model.times import Time
from crosslens.core.exchange.views.viewer import participant
from crosslens.core.market.simulation import generate
from crosslens.core.teaching.classroom.cards import Role, role_at
from crosslens.core.teaching.classroom.game import Game, GameKind
from crosslens.core.teaching.classroom.results import RoundResults
from crosslens.core.teaching.classroom.scoring import score
from crosslens.core.teaching.classroom.seats import bot_names
from crosslens.gui.session.driver import Pace
from crosslens.gui.session.worker import Job
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.layout import MARKET, THE_ROOM, Layout
from crosslens.gui.shell.mode_table import Kind
from crosslens.gui.shell.modes import Mode
from crosslens.gui.shell.panels import Place
from crosslens.gui.teach.game.debrief import Debrief
from crosslens.gui.teach.game.player import Player
from crosslens.gui.teach.game.role_card import RoleCard
from crosslens.gui.teach.game.role_dialog import RoleDialog
from crosslens.gui.teach.game.round_mode import IN_A_ROUND, run_or_pause
from crosslens.gui.widgets import ask

YOU = "You"
_BOTS = 6  # Two in each role, so that every role has a rank.
_ORDERS = 600  # Few enough to deal in the window.
_FIRST_PACE = Pace(speed=10, stop_at_cut_offs=True)
_LAYOUT = MARKET | Layout.TICKET | Layout.SIDE | Layout.CARD | Layout.LADDER | Layout.TABLES


class Solo(Controller):
    """Deals the user into a fresh close, has it scored in the worker, and hands it to the debrief."""

    def __init__(self, shell: Shell, debrief: Debrief) -> None:
        super().__init__(shell)
        self._debrief, self.card = debrief, RoleCard()
        shell.panels.add(self.card, Layout.CARD, Place.SIDE, "Your card")
        self.mode = Mode(
            Kind.SOLO_ROUND,
            lambda beneath: beneath & THE_ROOM | _LAYOUT,
            allows=IN_A_ROUND | {"ticket"},
            leaves_on_escape=True,
            step=lambda _: self._play_or_pause(),
            may_leave=self._may_leave,
            left=self._left,
        )
        self.player: Player | None = None
        self._pace = _FIRST_PACE
        self._warned_of: tuple[Time, tuple[Order, ...]] | None = None
        self._rounds: list[RoundResults] = []
        self.card.play.clicked.connect(self._play_or_pause)
        self.card.skip.clicked.connect(lambda: self.player and self.player.skip_to_the_close())
        self.card.leave.clicked.connect(lambda: shell.modes.leave(self.mode))

    def commands(self) -> Sequence[MenuItem]:
        return (
            Command("solo", "Play a &Role…", self.choose_role, why_not=partial(self._modes.why_not, Kind.SOLO_ROUND)),
        )

    def shut_down(self) -> None:
        if self.player:
            self.player.stop()

    def choose_role(self) -> None:
        self._session.playback.pause()
        RoleDialog(self._panels, self.begin).open()

    def begin(self, role: Role | None, seed: int | None = None) -> None:
        """Start a new game. What is not given is left to chance."""
        self._deal(role or random.choice(list(Role)), random.randrange(2**30) if seed is None else seed, [])

    def _deal(self, role: Role, seed: int, earlier: list[RoundResults]) -> None:
        session, panels, number = self._session, self._panels, len(earlier) + 1
        day = changed(generate("typical", seed, orders=_ORDERS), title=f"{role.label}, round {number}", notes="")
        game = Game(day, [YOU], kind=GameKind.ROLES, number=number, seed=seed, bots=bot_names(_BOTS), roles={YOU: role})
        player = Player(self, game, YOU, self._pace, self._may_go_on)
        if not self._modes.enter(self.mode, lambda: session.follow(game.round.exchange, player, participant(YOU))):
            player.deleteLater()
            return
        self.player, self._rounds = player, earlier
        player.moved.connect(partial(self._show, player, role, seed))
        session.worker.cancel("score")
        session.worker.start()  # So that it is ready to score.
        if card := game.card(YOU):
            self.card.deal(card)
            if card.role is Role.FUND:
                panels.ticket.start_on(card.side)
        panels.notice.hide()
        for page in (panels.my_orders, self.card):
            panels.turn_to(page)
        self._show(player, role, seed)

    def _may_leave(self) -> bool:
        """Ask before dropping a round that has begun. Its clock stops meanwhile."""
        if not (player := self.player):
            return True
        live = player.game.round
        if live.is_over or (live.now == live.start and not live.journal.events_of(player.name)):
            return True
        player.set_pace(replace(player.pace, running=False))
        return ask.may_drop_round(self._panels)

    def _unsent(self) -> tuple[Time, tuple[Order, ...]] | None:
        orders = self._panels.ticket.orders
        return (self.player.game.round.now, orders) if self.player and orders else None

    def _may_go_on(self) -> bool:
        """With an order still in the ticket, the first press only warns."""
        warned_of, self._warned_of = self._warned_of, self._unsent()
        return self._warned_of in (None, warned_of)

    def _left(self) -> None:
        if player := self.player:
            self.player = None
            player.stop()
            player.deleteLater()

    def _play_or_pause(self) -> None:
        if self.player:
            run_or_pause(self.player)

    def _show(self, player: Player, role: Role, seed: int) -> None:
        game, live, stop = player.game, player.game.round, player.clock.stopped_for
        self._session.show_growth()
        action = "Pause" if player.pace.running else "Start" if live.now == live.start else "Go On"
        status = f"Stopped {stop}." if stop else ""
        if self._warned_of and self._warned_of == self._unsent():
            status = f"{status} Your order has not been sent. Submit it, or press again to go on without it.".strip()
        self.card.show_progress(game.progress(YOU), game.news(YOU), status, action)
        if live.is_over:
            self._score(player, role, seed)

    def _score(self, player: Player, role: Role, seed: int) -> None:
        session, notice, record = self._session, self._panels.notice, player.game.record()
        self._pace = replace(player.pace, running=False)
        self._debrief.show(player.game.round.exchange.finish())
        notice.inform("The round is over. Working out the scores…")

        def again() -> None:
            self._deal(role_at(list(Role).index(role), 1), seed + 1, self._rounds)

        def scored(results: RoundResults) -> None:
            notice.hide()
            self._rounds.append(results)
            self._debrief.show_scores(self._rounds, again)
            self._debrief.show_seat(YOU)

        session.worker.submit("score", Job(score, (record,), scored, notice.warn))

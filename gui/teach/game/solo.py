"""Playing a role against the bots, with no network."""

import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from msgspec.structs import replace as changed

from crosslens.core.exchange.views.viewer import participant
from crosslens.core.market.simulation import generate
from crosslens.core.teaching.classroom.cards import Role, role_at
from crosslens.core.teaching.classroom.game import Game, GameKind
from crosslens.core.teaching.classroom.results import RoundResults
from crosslens.core.teaching.classroom.scoring import score
from crosslens.core.teaching.classroom.seats import bot_names
from crosslens.gui.files.saving import Saving
from crosslens.gui.session.driver import Pace
from crosslens.gui.session.session import Session
from crosslens.gui.session.worker import Job
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller
from crosslens.gui.shell.menus import Group
from crosslens.gui.shell.panels import Panels
from crosslens.gui.teach.game.debrief import Debrief
from crosslens.gui.teach.game.player import Player
from crosslens.gui.teach.game.role_dialog import RoleDialog

YOU = "You"
_BOTS = 6  # Two in each role, so that every role has a rank.
_ORDERS = 600  # Few enough to deal in the window.
_FIRST_PACE = Pace(speed=10, stop_at_cut_offs=True)


class Solo(Controller):
    """Deals the user into a fresh close, has it scored in the worker, and hands it to the debrief."""

    def __init__(self, session: Session, panels: Panels, saving: Saving, debrief: Debrief) -> None:
        super().__init__(session, panels)
        self._saving, self._debrief, self._card = saving, debrief, panels.role_card
        self.player: Player | None = None
        self._pace = _FIRST_PACE
        self._rounds: list[RoundResults] = []
        self._go_back: Callable[[], None] = lambda: None
        self._card.play.clicked.connect(self._play_or_pause)
        self._card.skip.clicked.connect(lambda: self.player and self.player.skip_to_the_close())
        self._card.leave.clicked.connect(self._leave)
        session.opened.connect(self._follow_session)

    def commands(self) -> Sequence[MenuItem]:
        return (Command("solo", "Play a &Role…", Group.TEACH_LESSONS, self.choose_role),)

    def shut_down(self) -> None:
        if self.player:
            self.player.stop()

    def choose_role(self) -> None:
        self._session.playback.pause()
        RoleDialog(self._panels, self.begin).open()

    def begin(self, role: Role | None, seed: int | None = None) -> None:
        """Start a new game. What is not given is left to chance."""
        session, document, published = self._session, self._session.document, self._session.journal.published
        if self._saving.may_discard():
            reopen = partial(session.open, document.baseline, document.path)
            self._go_back, self._rounds = partial(session.open_published, published) if published else reopen, []
            self._deal(role or random.choice(list(Role)), random.randrange(2**30) if seed is None else seed)

    def _deal(self, role: Role, seed: int) -> None:
        session, panels, number = self._session, self._panels, len(self._rounds) + 1
        day = changed(generate("typical", seed, orders=_ORDERS), title=f"{role.label}, round {number}", notes="")
        game = Game(day, [YOU], kind=GameKind.ROLES, number=number, seed=seed, bots=bot_names(_BOTS), roles={YOU: role})
        player = self.player = Player(self, game, YOU, self._pace)
        player.moved.connect(partial(self._show, player, role, seed))
        session.follow(game.round.exchange, player, participant(YOU))
        session.worker.start()  # So that it is ready to score.
        if card := game.card(YOU):
            self._card.deal(card)
            if card.role is Role.FUND:
                panels.ticket.start_on(card.side)
        panels.notice.hide()
        panels.arrange(in_a_role=True)
        for page in (panels.curves, panels.my_orders, self._card):
            panels.turn_to(page)
        self._show(player, role, seed)

    def _leave(self) -> None:
        if self._saving.may_leave_solo_round():
            self._go_back()

    def _play_or_pause(self) -> None:
        if self.player:
            self.player.set_pace(replace(self.player.pace, running=not self.player.pace.running))

    def _show(self, player: Player, role: Role, seed: int) -> None:
        live, cut_off = player.game.round, player.clock.stopped_for
        self._session.show_growth()
        action = "Pause" if player.pace.running else "Start" if live.now == live.start else "Go On"
        self._card.show_progress(
            player.game.progress(YOU), f"Stopped just before: {cut_off}" if cut_off else "", action
        )
        if live.is_over:
            self._score(player, role, seed)

    def _score(self, player: Player, role: Role, seed: int) -> None:
        session, notice, record = self._session, self._panels.notice, player.game.record()
        self._pace = replace(player.pace, running=False)
        session.stop_following()
        session.document.load(session.scenario, None)  # Like a new close, it is unsaved work only once it is edited.
        notice.inform("The round is over. Working out the scores…")

        def again() -> None:
            if self._saving.may_discard():
                self._deal(role_at(list(Role).index(role), 1), seed + 1)

        def scored(results: RoundResults) -> None:
            notice.hide()
            self._debrief.show(results, self._rounds, again)
            self._debrief.show_seat(YOU)
            self._rounds.append(results)

        session.worker.submit("score", Job(score, (record,), scored, notice.warn))

    def _follow_session(self) -> None:
        """Whatever is opened ends the round before it, and any wait for its scores."""
        self._session.worker.cancel("score")
        if self.player and self._session.driver is not self.player:
            self.player.stop()
            self.player.deleteLater()
            self.player = None
            self._panels.arrange(in_a_role=False)

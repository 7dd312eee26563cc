"""Keeps the board in step with the playhead and its file, and opens the name that is chosen on it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, Qt, QTimer

from crosslens.core.exchange.explain.timeline import opening_time
from crosslens.core.exchange.journal.published import journal_of
from crosslens.core.exchange.model.indicator import Auction
from crosslens.core.exchange.model.numbers import counted
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.exchange.model.published import DAY_MARK, PublishedDay
from crosslens.core.exchange.model.times import SECOND, Time, format_time, short_time
from crosslens.core.files.tables.advice import without_options
from crosslens.core.whatif.basket import Basket
from crosslens.gui.files.feeds import Feeds, MarketFile
from crosslens.gui.session.preferences import settings_folder
from crosslens.gui.session.worker import Job, Worker
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller, Shell
from crosslens.gui.shell.layout import Layout
from crosslens.gui.shell.panels import Place
from crosslens.gui.trade.baskets import Baskets
from crosslens.gui.trade.board.following import STOPPED_SECONDS, Following
from crosslens.gui.trade.board.watchlist import Watchlist
from crosslens.gui.trade.real_day import RealDay
from crosslens.gui.widgets.basics import say
from crosslens.gui.widgets.guard import guarded

# The board and the feed readers are imported late, so that the start does not wait for them.
if TYPE_CHECKING:
    from crosslens.core.whatif.board import Board
    from crosslens.gui.trade.board.panel import BoardPanel

_IN_MOTION_MILLISECONDS = 200
_WHOLE_DAYS_KEPT = 8
_LEAST_STAGE, _STAGE_WITH_AN_ORDER, _LEAST_BOARD = 300, 600, 310
_FAR_LIMIT = 0.1
_STOPPED = f"has stopped: it has had no new row for over {STOPPED_SECONDS} seconds."
_LOST = "It is no longer followed, and the board keeps what was read."


class Watching(Controller):
    """The board is on show while one of its names is open, or while a followed file has none yet."""

    def __init__(self, shell: Shell, feeds: Feeds, real_day: RealDay, baskets: Baskets) -> None:
        super().__init__(shell)
        session, panels = shell.session, shell.panels
        self._feeds, self._real_day, self._baskets = feeds, real_day, baskets
        self.panel: BoardPanel | None = None
        self._file: MarketFile | None = None
        self._day: PublishedDay | None = None  # The last that the board opened.
        self._whole_days: dict[str, PublishedDay] = {}
        self._basket: tuple[Basket, Path] | None = None
        self._watchlist = Watchlist(settings_folder() / "watchlist.json")
        self._reading = self._warning = ""
        self._warnings_told = 0
        self._is_sized_by_hand = False
        self._reader = Worker(self)  # Reading a whole ITCH day takes minutes, which must not hold up an estimate.
        self._following = Following(self)
        self._following.grew.connect(self._take_growth)
        self._following.stopped.connect(self._show_status)
        self._following.lost.connect(self._say_lost)
        self._in_motion = QTimer(self, singleShot=True, interval=_IN_MOTION_MILLISECONDS)
        self._in_motion.timeout.connect(self._refresh)
        feeds.read.connect(self._open)
        baskets.priced.connect(self._take_basket)
        real_day.changed.connect(self._follow_day)
        session.framed.connect(self._follow_playhead)
        panels.arranged.connect(self._follow_playhead)
        panels.arranged.connect(self._tell_of_a_stop, Qt.ConnectionType.QueuedConnection)
        panels.ticket.edited.connect(self._share_out_room)
        panels.beside_stage.splitterMoved.connect(lambda: setattr(self, "_is_sized_by_hand", True))

    def commands(self) -> Sequence[MenuItem]:
        return (Command("board", "&Find on the Board", self.find, ("Ctrl+F",), self._why_no_board),)

    def shut_down(self) -> None:
        self._following.follow(None)
        self._in_motion.stop()
        self._reader.stop()

    def find(self) -> None:
        """Bring the board back, whatever has taken its place, and put the cursor in its search field."""
        if (panel := self.panel) and (self._is_open or self.choose(panel.symbol, self._start_time())):
            self._commands.run("trade")
            self._commands.run("curves")
            panel.search.setFocus()
            panel.search.selectAll()

    def choose(self, symbol: str, at: Time | None = None) -> bool:
        """Open a name and keep the clock. The ticket stays, unless the basket has an order for that name.

        Returns whether the user let it open."""
        is_another = not (self._real_day.day and self._real_day.day.symbol == symbol)
        before, self._day = self._day, self._day_of(symbol)
        if not self._real_day.show(self._day, at):
            self._day = before
            return False
        self._read_whole_day(symbol)
        names = self._own_basket.names if self._own_basket and is_another else ()
        if name := next((each for each in names if each.symbol == symbol), None):
            self._baskets.put_in_ticket(name)
        if self._panels.notice.isHidden() or not self._warning.endswith(_LOST):
            self._tell(self._limit_left_behind())
        return True

    @property
    def _is_open(self) -> bool:
        """Whether the window has one of the board's names, opened from it or from a basket on its file."""
        day, basket = self._real_day.day, self._own_basket
        return day is not None and (
            day is self._day or any(day is each.day for each in (basket.names if basket else ()))
        )

    @property
    def _own_basket(self) -> Basket | None:
        is_own = self._basket and self._file and self._basket[1].resolve() == self._file.path.resolve()
        return self._basket[0] if self._basket and is_own else None

    @property
    def _keeps_up(self) -> bool:
        """Whether the playhead is with the last row of a followed file. It moves on once a second at least."""
        if not (self.panel and self._following.is_on and self._real_day.is_on_show):
            return False
        return self._session.playback.time // SECOND >= self.panel.board.last_time // SECOND

    def _why_no_board(self) -> str | None:
        return None if self.panel and self.panel.symbol else "open a market-data file first."

    def _start_time(self) -> Time:
        assert self.panel
        board = self.panel.board
        return board.last_time if self._following.is_on else -(-board.opening_time // SECOND) * SECOND

    def _day_of(self, symbol: str) -> PublishedDay:
        assert self._file
        return self._whole_days.get(symbol) or replace(self._file.market.day(symbol), is_growing=self._following.is_on)

    def _open(self, file: MarketFile) -> None:
        from crosslens.core.whatif.board import Board

        board = Board(file.market)
        kept = self.panel.symbol if self.panel and self._file and self._file.path == file.path else ""
        self._reader.cancel("day")
        self._file, self._day, self._reading, self._warning, self._warnings_told = file, None, "", "", 0
        self._whole_days = {file.day.symbol: file.day} if file.day and not file.follower else {}
        self._following.follow(file.follower)
        self._attempt(self._watchlist.load)
        if self.panel:
            self.panel.search.clear()
        panel = self.panel = self.panel or self._make_panel(board)
        panel.symbol = file.day.symbol if file.day else kept if kept in board.names else ""
        panel.show_board(board)
        panel.show_watchlist(self._watchlist.symbols)
        panel.show_basket(self._own_basket)
        self._panels.notice.hide()
        self._choose_first()
        self._follow_day()
        self._tell_of_the_file()

    def _choose_first(self) -> None:
        """Open the name that was asked for, or else the one with the largest imbalance."""
        assert self.panel and self._file
        panel, board = self.panel, self.panel.board
        if not (board.names or panel.symbol):
            self._commands.run("trade")
            return
        board.seek(self._start_time())
        ranked = [*board.ranked(~board.elsewhere)[:1], *board.ranked(board.elsewhere)[:1]]
        symbol = panel.symbol = panel.symbol or board.names[ranked[0]]
        day = self._day_of(symbol)
        is_on_board = any(each.cross is board.cross for each in day.indicators) or self._following.is_on
        if self.choose(symbol, board.at if is_on_board else opening_time(journal_of(day))):
            self._commands.run("trade")

    def _make_panel(self, board: "Board") -> "BoardPanel":
        from crosslens.gui.trade.board.panel import BoardPanel

        panel = BoardPanel(board)
        panel.chosen.connect(self.choose)
        panel.starred.connect(self._star)
        panel.table.size_begun.connect(self._panels.ticket.start_typing)
        panel.follow.clicked.connect(self._toggle_following)
        panel.latest.clicked.connect(lambda: self.choose(panel.symbol, panel.board.last_time))
        self._panels.silence(Layout.BOARD, True)
        self._panels.add(panel, Layout.BOARD, Place.LEFT)
        self._panels.beside_stage.installEventFilter(self)
        return panel

    @guarded
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() is QEvent.Type.Resize:
            QTimer.singleShot(0, self, self._share_out_room)
        return False

    def _share_out_room(self) -> None:
        """The board has the room that it needs, until an order's answer needs it more."""
        panels, panel, px = self._panels, self.panel, self._panels.look.px
        if panel and panel.isVisible() and not self._is_sized_by_hand:
            has_order = panels.ticket.shares.text() or panels.ticket.legs or not self._real_day.is_on_show
            room, stage = sum(panels.beside_stage.sizes()), px(_STAGE_WITH_AN_ORDER if has_order else _LEAST_STAGE)
            width = max(min(panel.table.full_width + px(12), room - stage), px(_LEAST_BOARD))
            panels.beside_stage.setSizes([width, room - width])

    def _follow_day(self) -> None:
        if (panel := self.panel) is None:
            return
        is_open, day = self._is_open, self._real_day.day
        if is_open and day:
            panel.symbol = day.symbol
        is_waiting = self._following.is_on and not panel.board.names
        self._panels.silence(Layout.BOARD, not (is_waiting or (is_open and panel.board.names)))
        self._share_out_room()
        self._refresh()

    def _follow_playhead(self) -> None:
        if not (self.panel and self.panel.isVisible()) or self.panel.board.at == self._board_time():
            return
        if not self._session.playback.playing:
            self._refresh()
        elif not self._in_motion.isActive():
            self._in_motion.start()

    def _board_time(self) -> Time:
        assert self.panel
        return max(self._session.playback.time, self.panel.board.last_time if self._keeps_up else 0)

    def _refresh(self) -> None:
        if panel := self.panel:
            if panel.board.at != (time := self._board_time()):
                panel.board.seek(time)
            panel.refresh()
            self._show_status()

    def _show_status(self) -> None:
        from crosslens.core.whatif.board import LISTING_UNKNOWN

        assert self.panel and self._file
        panel, board, following = self.panel, self.panel.board, self._following
        said = [f"{self._file.path.name}: {counted(len(board.names), 'symbol')}."]
        if following.is_on and board.names:
            said.append(f"Last row {format_time(board.last_time)[:8]}.")
        if basket := self._own_basket:
            said.append(f"Basket priced at {short_time(basket.at)}.")
        said += [] if board.cross is Auction.CLOSE else [f"It has no close, so this is the {board.cross} cross."]
        said += [self._reading] if self._reading else [] if board.knows_listings else [LISTING_UNKNOWN]
        say(panel.status, " ".join(said))
        panel.follow.setChecked(following.is_on)
        panel.follow.setText("Stopped" if self._stop_words else "Following" if following.is_on else "Follow")
        say(panel.stopped, self._stop_words)
        self._tell_of_a_stop()
        panel.latest.setVisible(following.is_on and bool(board.names) and not self._keeps_up)

    def _star(self, symbol: str) -> None:
        if self.panel and symbol:
            self._attempt(partial(self._watchlist.toggle, symbol.partition(DAY_MARK)[0]))
            self.panel.show_watchlist(self._watchlist.symbols)

    def _take_basket(self, basket: Basket, path: Path) -> None:
        before, self._basket = self._own_basket, (basket, path)
        if self.panel:
            self.panel.show_basket(self._own_basket)
            # The same basket is priced again for each change of an assumption.
            if self._own_basket and (before is None or before.symbols != basket.symbols):
                self.panel.narrow_to_basket()
            self._share_out_room()
            self._show_status()

    def _limit_left_behind(self) -> str:
        """The ticket stays from name to name, but a limit is seldom meant to."""
        known = self._session.shown_frame.view.indicator
        for order in self._panels.ticket.orders:
            if order.price and known and known.reference and abs(order.price / known.reference - 1) > _FAR_LIMIT:
                limit, reference = dollars(order.price), dollars(known.reference)
                return f"The ticket's limit is still {limit}, but the reference price is {reference}."
        return ""

    def _tell(self, warning: str) -> None:
        """Put up a warning, or with none take down the board's last."""
        notice = self._panels.notice
        if warning or notice.text.text() == self._warning:
            notice.warn(warning)
        self._warning = warning and notice.text.text()

    def _tell_of_the_file(self) -> None:
        assert self._file
        warnings, is_first = self._file.market.warnings, self._warnings_told == 0
        notes = self._session.shown_journal.scenario.notes if is_first and self._is_open else ""
        if said := " ".join((*map(without_options, warnings[self._warnings_told :]), notes)).strip():
            self._panels.notice.inform(said)
        self._warnings_told = len(warnings)

    def _read_whole_day(self, symbol: str) -> None:
        """An ITCH file's quote and halts are read for one symbol at a time, while its indicators are on show."""
        from crosslens.core.files.feeds.reader import read_symbol

        assert self._file

        def say_how_far(fraction: float | None) -> None:
            self._reading = "" if fraction is None else f"Reading {symbol}'s quote and halts: {fraction:.0%}."
            self._show_status()

        def done(day: PublishedDay) -> None:
            self._whole_days = dict([*self._whole_days.items(), (symbol, day)][-_WHOLE_DAYS_KEPT:])
            say_how_far(None)
            if self._is_open and self._day and self._day.symbol == symbol:
                self._day = day
                self._real_day.grow(day)

        def refused(why: str) -> None:
            say_how_far(None)
            self._tell(why)

        file = self._file
        self._reader.cancel("day")
        if is_due := (file.market.lacks_quotes or file.market.lacks_states) and symbol not in self._whole_days:
            read = partial(read_symbol, choices=file.choices)
            self._reader.submit("day", Job(read, (file.path, symbol), done, refused, progress=say_how_far))
        say_how_far(0 if is_due else None)

    def _toggle_following(self) -> None:
        assert self._file
        if self._following.is_on:
            self._following.follow(None)
            self._tell("")
        else:
            self._feeds.follow(self._file.path, self._file.choices)
        self._show_status()

    def _take_growth(self) -> None:
        assert self.panel and self._file
        panel, playback, keeps_up = self.panel, self._session.playback, self._keeps_up
        was_empty = not panel.board.names
        panel.board.catch_up()
        latest = panel.board.last_time
        if was_empty:
            self._choose_first()
        elif self._is_open and (day := self._real_day.day) and self._has_gained(day):
            self._day = self._day_of(day.symbol)
            self._real_day.grow(self._day, max(latest, playback.time) if keeps_up else None)
        elif keeps_up and latest // SECOND > playback.time // SECOND:
            playback.reach(latest)
        self._refresh()
        if len(self._file.market.warnings) > self._warnings_told:
            self._tell_of_the_file()

    def _has_gained(self, day: PublishedDay) -> bool:
        assert self._file
        market = self._file.market
        return bool(market.store.counts[market.number(day.symbol)] != len(day.indicators))

    @property
    def _stop_words(self) -> str:
        if not (self._file and self.panel and self.panel.board.names and self._following.has_stopped):
            return ""
        return f"{self._file.path.name} {_STOPPED}"

    def _tell_of_a_stop(self) -> None:
        """The board says so where it is on show, as a message would move the ticket."""
        is_due = bool(self._stop_words and self.panel and not self.panel.isVisible() and self._is_open)
        if is_due != self._warning.endswith(_STOPPED):
            self._tell(self._stop_words if is_due else "")

    def _say_lost(self, why: str) -> None:
        assert self._file
        self._tell(f"{why} {_LOST}")
        self._panels.notice.offer("Read It Again", self._toggle_following)
        self._show_status()

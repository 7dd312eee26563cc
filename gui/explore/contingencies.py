"""The Contingency menu."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from msgspec.structs import replace

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.events import Direction, Event, Halt, Pause, Procedure, Quoting, Resume
from crosslens.core.exchange.model.prices import DOLLAR, format_price
from crosslens.core.exchange.model.times import MINUTE, SECOND, Time, format_time, short_time
from crosslens.core.exchange.model.trading_state import TradingState
from crosslens.core.exchange.rules.halts import (
    awaits_quoting,
    why_no_disruption,
    why_no_halt,
    why_no_pause,
    why_no_resume,
)
from crosslens.core.exchange.rules.price_bands import bands_at, market_range, why_not_at_band
from crosslens.core.exchange.rules.rule_sets import rule_sets, why_no_primary_contingency
from crosslens.core.exchange.rules.schedule import AUXILIARY_LEAD, Schedule, schedule_for
from crosslens.core.files.scenarios.events import read_event
from crosslens.core.files.scenarios.tables import AUXILIARY, read_auxiliary, write_auxiliary
from crosslens.gui.session.driver import Contingency
from crosslens.gui.shell.command import Command, MenuItem
from crosslens.gui.shell.controller import Controller
from crosslens.gui.widgets.basics import Choice
from crosslens.gui.widgets.form import Entry, FormDialog

_ANY_PRICE = 10 * DOLLAR
_AUXILIARY_LABELS = (
    "MOC entry ends", "LOC entry ends", "IO entry ends", "Cancels end", "Indicators start",
    "Seconds between indicators", "Threshold, percent",
)  # fmt: skip


class Contingencies(Controller):
    """Puts a disruption, a pause, a halt or the auxiliary procedures into a scenario, or a round in play."""

    def commands(self) -> Sequence[MenuItem]:
        def command(name: str, text: str, run: Callable[[], None], why_not: Callable[[], str | None]) -> Command:
            return Command(name, text, run, why_not=lambda: self._why_not_settled() or why_not())

        primary, secondary = partial(self.disrupt, Procedure.PRIMARY), partial(self.disrupt, Procedure.SECONDARY)
        return (
            command("primary", "The Cross Fails: &Primary Contingency…", primary, self._why_no_primary),
            command("secondary", "The Cross Fails: &Secondary Contingency…", secondary, self._why_no_secondary),
            command("pause", "&LULD Pause…", self.pause, lambda: why_no_pause(*self._moment())),
            command("halt", "&Halt Trading", self.halt, lambda: why_no_halt(*self._moment())),
            command(
                "resume", "&Resume with a Halt Cross", self.resume, lambda: why_no_resume(self._session.snapshot.state)
            ),
            command("auxiliary", "&Auxiliary Procedures…", self.auxiliary, lambda: None),
        )

    def disrupt(self, procedure: Procedure) -> None:
        entries = [Entry("resolved", "Resolved at", hint="by the close")]
        explanation = "The cross cannot run. On-close orders will meet at the last consolidated sale."
        if procedure is Procedure.SECONDARY:
            entries.insert(0, Entry("alternate_close", "Alternate exchange's close", hint="none"))
            explanation = "There will be no cross. The alternate exchange counts only with an hour's notice."
        self._ask(
            f"{procedure.capitalize()} contingency",
            explanation,
            entries,
            {"do": "disruption", "procedure": procedure.value},
            at=self._disruption_time(),
        )

    def pause(self) -> None:
        live = self._session.snapshot.live
        market = market_range(live.bid, live.ask, live.anchor)

        def suggest() -> None:
            bands = bands_at(market or (_ANY_PRICE, _ANY_PRICE), Direction(dialog.form.values()["direction"]))
            dialog.form.fill(dict(zip(("lower_band", "upper_band"), map(format_price, bands), strict=True)))

        def why_not(event: Event) -> str | None:
            return why_not_at_band(market, event) if market and isinstance(event, Pause) else None

        entries = [
            Entry("direction", "The price hit", choices={"the upper band": "up", "the lower band": "down"}),
            Entry("lower_band", "Lower band"),
            Entry("upper_band", "Upper band"),
        ]
        explanation = (
            "A stock is paused when its bid sticks at the upper band, or its offer at the lower, so that band is set "
            "where the market is. Trading stops for at least five minutes, or into a close within ten minutes."
        )
        dialog = self._ask("LULD pause", explanation, entries, {"do": "pause"}, why_not)
        direction = dialog.form.fields["direction"]
        assert isinstance(direction, Choice)
        direction.chosen.connect(suggest)
        suggest()

    def halt(self) -> None:
        self._session.playback.pause()
        self._panels.notice.warn(self._inject("Halt trading", Halt(self._session.playback.time)))

    def resume(self) -> None:
        self._session.playback.pause()
        stop = self._session.snapshot.state.halt
        # The exchange acts before events of the same instant, so a resume at the halt's own time would miss it.
        time = max(self._session.playback.time, stop.since + SECOND if stop else 0)
        # Where a quoting period must come first, a cross at once would change the indicators already shown.
        event = Quoting(time) if awaits_quoting(self._session.snapshot.schedule, stop) else Resume(time)
        self._panels.notice.warn(self._inject("Resume trading", event))

    def auxiliary(self) -> None:
        scenario = self._session.scenario
        given = write_auxiliary(scenario.auxiliary) if scenario.auxiliary else {}
        usual = schedule_for(replace(scenario, auxiliary=None)).close
        times = (usual.market_ends, usual.late_ends, usual.io_ends, usual.cancel_ends, usual.indicators_from)
        hints = (*(f"usually {short_time(time)}" for time in times), "as usual", "at most 20")
        entries = [
            Entry(key, name, str(given.get(key, "")), hint)
            for key, name, hint in zip(AUXILIARY, _AUXILIARY_LABELS, hints, strict=True)
        ]
        explanation = "For a heavy day. Times may come forward to 20 minutes before the close. The close replays."
        FormDialog(self._panels, "Auxiliary procedures", explanation, entries, self._set_auxiliary, "Apply").open()

    def _why_no_primary(self) -> str | None:
        if why_no_primary_contingency(self._session.snapshot.scenario.rules):
            having = (name for name, rules in rule_sets().items() if rules.primary_contingency)
            return f"only under rules {', '.join(having)}."
        return self._why_no_disruption(Procedure.PRIMARY)

    def _why_no_secondary(self) -> str | None:
        return self._why_no_disruption(Procedure.SECONDARY)

    def _why_no_disruption(self, procedure: Procedure) -> str | None:
        snapshot = self._session.snapshot
        return why_no_disruption(snapshot.schedule, snapshot.state, self._disruption_time(), procedure)

    def _disruption_time(self) -> Time:
        """The playhead, or once the close is past, a minute before it: people ask "what if it had failed?" then."""
        session = self._session
        time, cross_at = session.playback.time, session.snapshot.schedule.close.cross_at
        return time if time < cross_at or session.live or session.driver else cross_at - MINUTE

    def _moment(self) -> tuple[Schedule, TradingState, Time]:
        snapshot = self._session.snapshot
        return snapshot.schedule, snapshot.state, snapshot.time

    def _set_auxiliary(self, values: Mapping[str, str]) -> None:
        session = self._session
        if refusal := session.edit(
            "Set auxiliary procedures", replace(session.scenario, auxiliary=read_auxiliary(dict(values)))
        ):
            raise InputError(refusal)
        session.playback.jump(schedule_for(session.scenario).close.cross_at - AUXILIARY_LEAD)

    def _ask(
        self,
        title: str,
        explanation: str,
        entries: list[Entry],
        keys: dict[str, str],
        why_not: Callable[[Event], str | None] = lambda _: None,
        at: Time | None = None,
    ) -> FormDialog:
        self._session.playback.pause()
        at = self._session.playback.time if at is None else at

        def inject(values: Mapping[str, str]) -> None:
            event = read_event({"at": format_time(at), **keys, **values})
            if refusal := why_not(event) or self._inject(title, event):
                raise InputError(refusal)

        when = "now" if self._session.driver else f"at {short_time(at)}"
        dialog = FormDialog(self._panels, f"{title} {when}", explanation, entries, inject, "Inject")
        dialog.open()
        return dialog

    def _inject(self, text: str, event: Event) -> str:
        if driver := self._session.driver:
            assert isinstance(event, Contingency)
            try:
                driver.inject(event)
            except InputError as error:
                return str(error)
            return ""
        return self._session.edit(text, self._session.scenario.adding(event))

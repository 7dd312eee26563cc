"""Each procedure, put into a small close from the menu and stepped to its end."""

import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.prices import dollars
from crosslens.core.files.feeds.itch_export import encode_itch
from crosslens.core.files.feeds.reader import read_symbol
from crosslens.core.files.library import built_ins
from support.books import event, order, quote, scenario
from support.feeds import saved


def close_with(*more, **settings):
    """Left alone it crosses 1,000 shares at $10.10, after sales at $10.00 here and $10.04 elsewhere."""
    sale = [order("t1", "sell 100 LIMIT 10.00", "15:20"), order("t2", "buy 100 LIMIT 10.00", "15:20")]
    on_close = [order("mb", "buy 1000 MOC"), order("ms", "sell 600 MOC"), order("io", "sell 500 IO 10.00")]
    away = event("away_trade", "15:57", shares=100, price="10.04")
    return scenario(sale, quote(), on_close, away, *more, **settings)


def step_to_the_end(user):
    """The phases passed on the way."""
    phases = [user.sees.header.clock.phase.name]
    while not user.session.snapshot.official_close:
        user.press("Ctrl+Right")
        phases.append(user.sees.header.clock.phase.name)
    return list(dict.fromkeys(phases))


def fallbacks(user):
    return [(row.title, row.verdict.name) for row in user.sees.why.explanation.rows]


def test_primary_contingency(start):
    user = start(close_with(rules="2019"))
    user.go_to("15:59")
    user.choose("primary")
    user.complete_form(resolved="16:05")
    assert user.sees.banner.title.text() == "15:59  The cross fails." and "primary" in user.sees.banner.text.text()
    assert user.sees.why.headline.text() == "Close so far $10.04"
    assert step_to_the_end(user)[-1] == "Trading suspended"
    assert (user.tiles["Official close"], user.tiles["Volume"]) == ("$10.04", "1,000")
    assert fallbacks(user) == [("Cross", "FAILED"), ("Last consolidated sale", "DECIDED")]
    user.press("Ctrl+Z")
    assert user.tiles["Official close"] == "$10.10"
    assert "contingency" not in user.sees.banner.text.text()


def test_what_the_rule_set_lacks_is_disabled_with_the_reason(start):
    user = start(close_with())
    user.window.commands.refresh()
    primary = user.window.commands.actions["primary"]
    assert not primary.isEnabled()
    assert "only under rules 2016, 2017, 2018, 2019" in primary.text()


def test_a_rule_set_that_cannot_play_the_scenario_is_refused_in_place(start):
    user = start("primary-contingency")
    user.pick(user.sees.header.rules, "2025")
    assert "no primary contingency" in user.notice
    assert user.sees.header.rules.value() == user.session.scenario.rules == "2019"


def test_secondary_contingency(start):
    user = start(close_with())
    user.go_to("15:52")
    user.choose("secondary")
    user.complete_form(alternate_close="cheap")
    assert "is not a price" in user.dialog.error.text()
    user.complete_form(alternate_close="10.20")
    assert [span.end for span in user.sees.timeline.lanes[0].spans] == [user.session.playback.time]
    assert step_to_the_end(user) == ["No cross today", "After hours"]
    assert fallbacks(user)[1:] == [("Alternate exchange", "FAILED"), ("Five-minute VWAP", "DECIDED")]
    assert "VWAP $10.04" in user.words
    assert [sample.price for sample in user.bring_up(user.sees.samples).fallback.samples] == [100_400]


def test_a_pause_into_the_close_with_extensions(start):
    user = start(
        close_with(order("more", "buy 500 MOC"), order("help", "sell 900 LIMIT 10.20", "16:01:10"), rules="2019")
    )
    user.go_to("15:52")
    user.choose("pause")
    user.complete_form()
    assert "frozen" in user.sees.banner.text.text()
    assert step_to_the_end(user) == [
        "Paused into the close",
        "Paused, extension 1",
        "Paused, extension 2",
        "After hours",
    ]
    assert (user.clock, user.tiles["Official close"], user.tiles["Volume"]) == ("16:02:00", "$10.20", "1,500")
    assert fallbacks(user)[:2] == [("At 16:00", "FAILED"), ("At 16:01", "FAILED")]


def test_todays_bounded_pause(start):
    user = start(close_with(order("more", "buy 500 MOC"), order("far", "sell 900 LIMIT 12.00", "15:56")))
    user.go_to("15:52")
    user.choose("pause")
    user.complete_form(lower_band="9.50", upper_band="10.10")
    assert "$9.50 to $11.11" in user.sees.banner.text.text()
    step_to_the_end(user)
    assert (user.clock, user.tiles["Volume"], fallbacks(user)[-1]) == (
        "16:00:00",
        "1,200",
        ("Within the threshold", "DECIDED"),
    )


@pytest.mark.parametrize(
    ("rules", "commands", "volume"),
    [("2025", ["halt", "resume"], "1,100"), ("2025", ["halt"], "0"), ("2019", ["halt"], "0")],
)
def test_a_halt_at_the_close(start, rules, commands, volume):
    user = start(close_with(rules=rules))
    user.go_to("15:53")
    for command in commands:
        user.choose(command)
    step_to_the_end(user)
    assert (user.tiles["Official close"], user.tiles["Volume"]) == ("$10.00", volume)


@pytest.mark.parametrize(
    ("rules", "crossed", "name"), [("2019", "15:44", "Halted"), ("2025", "15:49", "Quoting period")]
)
def test_a_halt_ends_in_a_halt_cross_and_the_close_is_normal(start, rules, crossed, name):
    user = start(close_with(order("eager", "buy 100 LIMIT 10.10", "15:43"), rules=rules))
    user.go_to("15:42")
    user.choose("halt")
    user.go_to("15:44")
    user.choose("resume")
    user.go_to(crossed)
    assert (user.tiles["Halt Cross"], user.tiles["Volume"]) == ("$10.10", "100")
    user.go_to(f"15:{int(crossed[3:]) - 1}")
    clock = user.sees.header.clock
    assert (clock.phase.name, clock.countdown(clock.phase.cross)) == (name, "1:00")
    step_to_the_end(user)
    assert user.session.snapshot.cross.kind == "close"


def test_auxiliary_procedures(start):
    user = start(close_with(order("after", "sell 400 MOC", "15:46")))
    user.choose("auxiliary")
    user.complete_form(moc_entry_ends="15:30")
    assert "allows only 15:40" in user.dialog.error.text()
    user.complete_form(moc_entry_ends="15:45")
    assert user.clock == "15:40:00"
    assert "MOC entry closed" in step_to_the_end(user)
    assert user.tiles["Official close"] == "$10.10"
    user.press("Ctrl+Z")
    assert user.tiles["Official close"] == "$10.05"


def test_the_twam_chart_marks_what_it_left_out(start):
    user = start("etp-twam")
    user.press("End")
    assert {"T-WAM $75.044", "Not in the T-WAM: crossed market"} <= set(user.words)
    samples = user.bring_up(user.sees.samples).fallback.samples
    assert (len(samples), {each.excluded for each in samples}) == (116, {"", "crossed market", "spread over 10%"})


def test_every_built_in_procedure_steps_to_its_end(start):
    user = start(size=(1280, 720))
    for name in [name for name, each in built_ins().items() if each.group == "contingencies"]:
        user.window.files.open(name)
        while not user.session.snapshot.official_close:
            user.press("End")
        price = user.session.journal.record.official_close.price
        assert user.sees.why.headline.text() == (
            f"Official close {dollars(price)}" if price else "No official close"
        ), name
        assert sum(verdict == "DECIDED" for _, verdict in fallbacks(user)) == bool(price), name


def test_a_pause_is_suggested_at_the_quote_and_refused_far_from_it(start):
    user = start(close_with())
    user.go_to("15:52")
    user.choose("pause")
    form = user.dialog.form
    assert form.values() == {"direction": "up", "lower_band": "9.05", "upper_band": "10.00"}
    user.pick(form.fields["direction"], "down")
    assert form.values() == {"direction": "down", "lower_band": "10.10", "upper_band": "11.16"}
    user.complete_form(lower_band="9.50")
    assert "$10.00 – $10.10" in user.dialog.error.text() and not user.session.snapshot.state.halt
    user.complete_form(lower_band="10.10")
    assert [each.name for each in user.sees.timeline.incidents] == ["LULD pause"]


def test_a_failed_cross_is_marked_and_compared_with_the_normal_day_once_it_has_closed(start):
    user = start(close_with())
    user.go_to("15:52")
    assert user.tiles["Paired"] == "1,000"
    user.choose("secondary")
    user.complete_form()
    assert [each.at for each in user.sees.timeline.incidents] == [user.session.playback.time]
    assert (user.session.frame.view.indicator, user.sees.foot.result.text()) == (None, "")
    assert fallbacks(user)[2:] == [("Five-minute VWAP", "NOT_APPLICABLE"), ("Last consolidated sale", "NARROWED")]
    user.press("End")
    assert user.sees.foot.result.text() == "Close $10.10 → $10.04, 1,000 → 0 shares"
    for hidden in ("concealed", "market_view"):
        user.session.show(**{hidden: True})
        assert not user.sees.foot.result.text()
        user.session.show(**{hidden: False})
    user.press("Ctrl+Z")
    assert (user.sees.timeline.incidents, user.sees.foot.result.text()) == ([], "")


def test_a_halt_and_its_end_are_marked_once_they_are_reached(start):
    user = start(close_with(event("halt", "15:42"), event("resume", "15:45")))
    user.go_to("15:46")
    assert [each.is_recovery for each in user.sees.timeline.incidents] == [False, True]
    user.go_to("15:41")
    assert user.sees.timeline.incidents == []


def test_the_banner_follows_the_collars_of_a_scenario_and_of_its_feed(start, tmp_path):
    user = start("pause-collars")
    day = read_symbol(saved(tmp_path, encode_itch(play(user.session.scenario))), "DROP")
    for _ in ("as played", "as published"):
        for time, collar in (("11:04", "$25.67"), ("11:06", "$24.32")):
            user.go_to(time)
            assert collar in user.sees.banner.text.text()
        user.session.open_published(day)

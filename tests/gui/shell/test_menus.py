"""Each workspace's menus."""

import pytest

from crosslens.gui.shell import menus
from crosslens.gui.shell.command import Command
from crosslens.gui.shell.commands import Commands
from crosslens.gui.shell.mode_table import Kind


def entries(user):
    return [each for title in user.window.menuBar().actions() for each in title.menu().actions() if each.text()]


@pytest.mark.parametrize(
    ("workspace", "own", "foreign"),
    [("explore", "auxiliary", "host"), ("teach", "host", "basket"), ("trade", "basket", "halt")],
)
def test_a_workspace_offers_only_its_own_commands_and_about_forty_at_most(start, workspace, own, foreign):
    user = start()
    user.click(user.sees.header.workspace.buttons[workspace])
    actions, offered = user.window.commands.actions, entries(user)
    assert actions[own] in offered and actions[foreign] not in offered
    assert len(offered) == len(menus.names_in(Kind[workspace.upper()])) <= 42


@pytest.mark.parametrize(("names", "said"), [(["unplaced"], "unplaced"), (["twin", "twin"], "Two commands")])
def test_a_command_needs_a_place_and_a_name_of_its_own(start, names, said):
    window = start().window
    with pytest.raises(ValueError, match=said):
        Commands(window, window.modes).add(Command(name, name, print) for name in names)


def test_a_list_menu_is_filled_each_time_it_opens(start):
    user = start()
    (marks,) = [each.menu() for each in entries(user) if each.text() == "Book&marks"]
    marks.aboutToShow.emit()
    assert [each.isEnabled() for each in marks.actions()] == [False]
    user.go_to("15:52")
    user.choose("bookmark")
    user.complete_form(name="S&P")
    user.press("End")
    marks.aboutToShow.emit()
    (entry,) = marks.actions()
    entry.trigger()
    assert (entry.text(), user.clock) == ("15:52 S&&P", "15:52:00")


def test_export_offers_what_can_be_exported_now_and_writes_it(start, answers, tmp_path):
    user, answers.path = start(), tmp_path / "orders.csv"
    user.choose("export")
    what = user.dialog.form.fields["what"]
    assert what.count() == len(menus.EXPORTS.split()), "there are no scores or answers yet"
    user.complete_form(what="orders_csv")
    assert "loc1" in answers.path.read_text("utf-8-sig")

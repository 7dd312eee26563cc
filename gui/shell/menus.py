"""Each workspace's menus, by the names of their commands. A bar stands for a separator."""

from crosslens.gui.shell.mode_table import Kind

SEPARATOR = "|"
CONTINGENCIES = "primary secondary pause halt resume"
# What File > Export offers.
EXPORTS = "chart_png chart_svg window_png handout lesson_html course_html indicators_csv orders_csv log_csv itch"
CLASS_EXPORTS = "scores_csv answers_csv"

MENUS = {
    Kind.EXPLORE: {
        "&File": "gallery new new_blank open | save save_as export | quit",
        "&Edit": "undo redo drop_changes | ticket paste copy_chart | editor",
        "&Play": "play next_step previous_step | rewind cross go_to stops | bookmark bookmarks",
        "&Contingency": f"{CONTINGENCIES} auxiliary",
        "&View": "orders market_view reframe | present theme back",
        "&Help": "keys welcome tour doctor",
    },
    Kind.TEACH: {
        "&File": "gallery open | save save_as export | quit",
        "&Edit": "undo redo drop_changes | ticket | editor",
        "&Play": "play next_step previous_step | rewind cross",
        "&Teach": "resume_course short_class exercise | demo solo host debrief | set_homework mark_homework"
        " | lesson_folder forget_progress",
        "&Contingency": CONTINGENCIES,
        "&View": "orders market_view | present notes theme back",
        "&Help": "keys welcome doctor",
    },
    Kind.TRADE: {
        "&File": "gallery open follow columns | save save_as export | quit",
        "&Edit": "undo redo drop_changes | ticket paste copy_chart",
        "&Play": "play next_step previous_step | rewind cross go_to",
        "&Trade": "board indicator_form basket review | types split sweeps uncertainty rules pinned | fit rest",
        "&View": "orders reframe | theme back",
        "&Help": "keys welcome doctor",
    },
}

# These are in no menu, as each has a button, a tab or a switch in the window.
ON_SCREEN = (
    "explore teach trade faster slower event back-event indicator back-indicator curves fills why with_book "
    "whole_range react reload contingencies lobby start_round end_round end_class"
)


def names_in(workspace: Kind) -> list[str]:
    return [name for names in MENUS[workspace].values() for name in names.split() if name != SEPARATOR]

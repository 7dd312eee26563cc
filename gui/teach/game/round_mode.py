"""What a solo round and a class's round share as modes."""

from dataclasses import replace

from crosslens.gui.session.driver import Driver
from crosslens.gui.shell.menus import CONTINGENCIES

# An allow-list, so that a new command cannot leak the book.
IN_A_ROUND = frozenset(
    f"quit play faster slower stops next_step {CONTINGENCIES} contingencies curves why with_book whole_range reframe "
    "present theme back window_png keys lobby start_round end_round end_class answers_csv explore teach trade".split()
)


def run_or_pause(driver: Driver) -> None:
    driver.set_pace(replace(driver.pace, running=not driver.pace.running))

"""What must be true of the window at rest, whatever has been done to it."""

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.files.scenarios.file import load_scenario
from crosslens.core.picture.figures import tiles_for
from crosslens.gui.panels.indicator_strip import IndicatorStrip
from crosslens.gui.session.frame import frame_of
from crosslens.gui.shell.mode_table import BORROWERS, WORKSPACES


def _tiles(strip):
    return [(tile.name, tile.figure) for tile in strip.tiles]


class StateCheck:
    """Sets the figures on screen beside those of a fresh replay, and the unsaved mark beside the file."""

    def __init__(self, window):
        self.window, self.strip = window, IndicatorStrip()
        self.figures_checked = self.files_checked = 0
        self._replayed = (None, None)

    def __call__(self):
        window, session, panels = self.window, self.window.session, self.window.panels
        document, kinds = session.document, window.modes.kinds
        assert len(WORKSPACES.intersection(kinds)) == 1 and len(set(kinds)) == len(kinds), kinds
        assert document.is_lent == (not BORROWERS.isdisjoint(kinds)), kinds
        if not document.is_lent:
            assert window.isWindowModified() == document.unsaved
        if document.path and not (document.unsaved or document.changed_on_disk):
            assert load_scenario(document.path) == document.written
            self.files_checked += 1
        if session.replaying or session.live or session.frame.playing or session.journal.published:
            return
        if self._replayed[0] is not session.scenario:
            self._replayed = session.scenario, play(session.scenario)
        fresh = frame_of(Snapshot(self._replayed[1], session.playback.time), session.visibility)
        self.strip.draw(fresh)
        if panels.strip.isVisible() and panels.strip.frame is session.frame:
            assert _tiles(panels.strip) == _tiles(self.strip)
            self.figures_checked += 1
        if panels.picture.isVisible():
            drawn = panels.picture.drawing.scene.subject
            assert (drawn.book.marks, tiles_for(drawn)) == (fresh.book.marks, tiles_for(fresh))
            self.figures_checked += 1

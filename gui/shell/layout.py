"""The parts of the window. A layout is a set of them."""

from enum import Flag, auto


class Layout(Flag):
    """Which parts are on show. A page of the stage or the side has a tab while it is in the layout."""

    PRESENTING = auto()  # Full screen, in large type, with the speaker's tools in place of the menus.

    CLASS_BAR = auto()
    HEADER = auto()
    CONTROLS = auto()  # The header's buttons, apart from Play.
    TIMELINE = auto()
    NO_LANES = auto()  # Neither the timeline nor the picture shows until when each order is taken.
    BANNER = auto()
    STORY = auto()  # The banner has a caption for each turn of the day.
    INDICATOR = auto()
    AUDIENCE = auto()  # The lines that say who can see each part.

    STAGE = auto()
    CURVES = auto()
    HISTORY = auto()
    SAMPLES = auto()
    FILLS = auto()
    LAB = auto()
    SLIDE = auto()
    SCORES = auto()
    BOARD = auto()

    TICKET = auto()
    WHAT_IF = auto()
    SIDE = auto()
    WHY = auto()
    LADDER = auto()
    BOOK = auto()
    CARD = auto()
    TABLES = auto()

    LESSON_BAND = auto()
    CAPTION_BAND = auto()
    DEBRIEF_BAND = auto()
    TEACH_BAND = auto()
    TRADE_BAND = auto()
    LOBBY = auto()
    ANSWERS = auto()


NOTHING = Layout(0)
PICTURE = Layout.CURVES | Layout.HISTORY
CLOCK = Layout.HEADER | Layout.TIMELINE | Layout.BANNER
MARKET = CLOCK | Layout.INDICATOR | Layout.STAGE | PICTURE | Layout.SAMPLES
EXPLANATION = Layout.WHY | Layout.LADDER
ORDER_ENTRY = Layout.TICKET | Layout.WHAT_IF
# What the room has set up. A mode with a layout of its own keeps these from the one beneath it.
THE_ROOM = Layout.PRESENTING | Layout.CLASS_BAR | Layout.CONTROLS | Layout.AUDIENCE

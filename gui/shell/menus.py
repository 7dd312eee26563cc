"""The order of the menus, and of the groups of commands in each."""

from enum import Enum, auto


class Group(Enum):
    """A run of commands in one menu. They come in the order in which the main window adds their controllers."""

    FILE_OPEN = auto()
    FILE_FEED = auto()
    FILE_IMPORT = auto()
    FILE_SAVE = auto()
    FILE_QUIT = auto()
    EXPORT_PICTURES = auto()
    EXPORT_DATA = auto()
    EDIT_HISTORY = auto()
    EDIT_ORDERS = auto()
    EDIT_COPY = auto()
    EDIT_SCENARIO = auto()
    PLAY_RUN = auto()
    PLAY_STEP = auto()
    PLAY_JUMP = auto()
    PLAY_MARKS = auto()
    WHAT_IF_LAB = auto()
    WHAT_IF_REACTION = auto()
    WHAT_IF_BOOK = auto()
    CONTINGENCY = auto()
    VIEW_PANELS = auto()
    VIEW_CURVES = auto()
    VIEW_WINDOW = auto()
    TEACH_LESSONS = auto()
    TEACH_PRESENT = auto()
    TEACH_STEPS = auto()
    TEACH_CLASS = auto()
    TEACH_HOMEWORK = auto()
    HELP = auto()


class Menu:
    """A menu's title, and its groups and submenus from top to bottom."""

    def __init__(self, title: str, *items: "Group | Menu | None") -> None:
        self.title, self.items = title, items


SEPARATOR = None
_EXPORT = Menu("E&xport", Group.EXPORT_PICTURES, SEPARATOR, Group.EXPORT_DATA)
MENUS = (
    Menu(
        "&File",
        Group.FILE_OPEN,
        Group.FILE_FEED,
        Group.FILE_IMPORT,
        SEPARATOR,
        Group.FILE_SAVE,
        _EXPORT,
        SEPARATOR,
        Group.FILE_QUIT,
    ),
    Menu("&Edit", Group.EDIT_HISTORY, SEPARATOR, Group.EDIT_ORDERS, Group.EDIT_COPY, SEPARATOR, Group.EDIT_SCENARIO),
    Menu("&Play", Group.PLAY_RUN, SEPARATOR, Group.PLAY_STEP, SEPARATOR, Group.PLAY_JUMP, SEPARATOR, Group.PLAY_MARKS),
    Menu("&What-if", Group.WHAT_IF_LAB, Group.WHAT_IF_REACTION, SEPARATOR, Group.WHAT_IF_BOOK),
    Menu("&Contingency", Group.CONTINGENCY),
    Menu("&View", Group.VIEW_PANELS, SEPARATOR, Group.VIEW_CURVES, SEPARATOR, Group.VIEW_WINDOW),
    Menu(
        "&Teach",
        Group.TEACH_LESSONS,
        SEPARATOR,
        Group.TEACH_PRESENT,
        Group.TEACH_STEPS,
        SEPARATOR,
        Group.TEACH_CLASS,
        SEPARATOR,
        Group.TEACH_HOMEWORK,
    ),
    Menu("&Help", Group.HELP),
)

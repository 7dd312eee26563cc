"""Colours and sizes. Both themes fill the same tokens, and every size comes from one scale."""

from dataclasses import asdict, dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QPalette, QPen

from crosslens.core.exchange.model.orders import Side
from crosslens.gui.widgets.text import Lettering

SMALL, BODY, MEDIUM, LARGE, HUGE = 11.5, 13, 15, 19, 30

_SPACES = (2, 3, 4, 5, 6, 8, 10, 12, 20)
_FAMILIES = ("Inter", "Segoe UI", "Helvetica Neue", "Roboto", "Liberation Sans", "Noto Sans", "DejaVu Sans")


@dataclass(frozen=True)
class Theme:
    name: str
    ground: str
    panel: str
    raised: str
    field: str
    well: str  # The ground of a plot.
    line: str
    selection: str
    alarm: str
    text: str
    muted: str
    faint: str
    on_colour: str
    buy: str
    sell: str
    accent: str
    good: str
    bad: str


DARK = Theme(
    "dark", ground="#0b0e14", panel="#151a23", raised="#202734", field="#0e1219", line="#2c3545",
    selection="#2e2c4d", alarm="#4a2229", text="#eef1f6", muted="#9aa6b8", faint="#66728a", on_colour="#0e1117",
    buy="#58a9ff", sell="#ffa24a", accent="#bba8ff", good="#6fd6a3", bad="#ff8c8c", well="#0e1219",
)  # fmt: skip
LIGHT = Theme(
    "light", ground="#e9ecf1", panel="#ffffff", raised="#f0f2f6", field="#ffffff", line="#d3d8e1",
    selection="#e7e1fb", alarm="#fbdfdf", text="#151a23", muted="#566175", faint="#8d96a7", on_colour="#ffffff",
    buy="#1467c8", sell="#c25a00", accent="#6446c9", good="#14774a", bad="#bb2b2b", well="#f5f7fa",
)  # fmt: skip
THEMES = {theme.name: theme for theme in (DARK, LIGHT)}


@dataclass(frozen=True)
class Look:
    """A theme at a scale. `searchable` is for exported text: it draws each character with its own plain glyph.

    On screen, figures are tabular so that they do not jiggle. In a PDF those, and ligatures, cannot be searched for.
    """

    theme: Theme = DARK
    scale: float = 1.0
    searchable: bool = False

    def px(self, size: float) -> int:
        return max(1, round(size * self.scale))

    def font(self, size: float = BODY, *, bold: bool = False) -> QFont:
        return _font(self.px(size), bold, self.searchable)

    def lettering(self, size: float = BODY, *, bold: bool = False) -> Lettering:
        return _lettering(self.px(size), bold, self.searchable)

    def side(self, side: Side) -> str:
        return self.theme.sell if side else self.theme.buy

    def pen(self, colour: str | QColor, width: float = 1, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
        pen = QPen(QColor(colour), self.px(width), style)
        pen.setCosmetic(True)
        return pen

    def style_sheet(self) -> str:
        sizes = {f"s{size}": size for size in _SPACES} | {
            "small": SMALL,
            "body": BODY,
            "medium": MEDIUM,
            "large": LARGE,
        }
        pictures = {name: icon_path(f"{name}-{self.theme.name}").as_posix() for name in ("arrow", "tick")}
        tokens = (
            asdict(self.theme)
            | {name: f"{self.px(size)}px" for name, size in sizes.items()}
            | pictures
            | {"family": _family()}
        )
        return Template(files("crosslens.resources").joinpath("style.qss").read_text("utf-8")).substitute(tokens)

    def palette(self) -> QPalette:
        """Set by hand, as Qt's own colour schemes do nothing without a desktop."""
        theme, role = self.theme, QPalette.ColorRole
        palette = QPalette(QColor(theme.raised), QColor(theme.ground))
        for roles, colour in (
            ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText), theme.text),
            ((role.Base, role.ToolTipBase), theme.panel),
            ((role.AlternateBase,), theme.raised),
            ((role.Highlight,), theme.selection),
            ((role.PlaceholderText,), theme.faint),
            ((role.Link, role.Accent), theme.accent),
        ):
            for each in roles:
                palette.setColor(each, QColor(colour))
        return palette


def tinted(colour: str, opacity: float) -> QColor:
    tint = QColor(colour)
    tint.setAlphaF(opacity)
    return tint


def icon_path(name: str) -> Path:
    return Path(str(files("crosslens.resources").joinpath("icons", f"{name}.svg")))


@cache
def _font(pixels: int, bold: bool, searchable: bool) -> QFont:
    font = QFont(_family())
    font.setPixelSize(pixels)
    font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    font.setFeature(QFont.Tag("tnum"), int(not searchable))
    if searchable:
        for joining in ("liga", "clig", "calt"):
            font.setFeature(QFont.Tag(joining), 0)
    return font


@cache
def _lettering(pixels: int, bold: bool, searchable: bool) -> Lettering:
    return Lettering(_font(pixels, bold, searchable))


@cache
def _family() -> str:
    installed = QFontDatabase.families()
    return next((family for family in _FAMILIES if family in installed), QFont().family())

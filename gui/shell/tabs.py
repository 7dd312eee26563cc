"""A card of tabs, with the current page's own controls beside them."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QSizePolicy, QStackedWidget, QTabBar, QWidget

from crosslens.gui.widgets.basics import STRETCH, column, row


class Tabs(QFrame):
    def __init__(self, name: str, pages: dict[str, QWidget], role: str = "card") -> None:
        super().__init__()
        self.setProperty("role", role)
        self.bar, self._stack = QTabBar(expanding=False, usesScrollButtons=False), QStackedWidget()
        self.bar.setAccessibleName(name)
        self.bar.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.bar.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self._pages: list[QWidget] = []
        self._top = row(self.bar, STRETCH, gap=2)
        self._top.setContentsMargins(4, 0, 6, 0)
        layout = column(self._top, self._stack, gap=0)
        layout.setContentsMargins(3, 0, 3, 3)
        self.setLayout(layout)
        self.bar.currentChanged.connect(self._turn)
        for title, page in pages.items():
            self.add(title, page)

    @property
    def current(self) -> QWidget | None:
        return self._pages[self.bar.currentIndex()] if self._pages else None

    @property
    def first(self) -> QWidget:
        """The first page that has a tab."""
        return next(filter(self.offers, self._pages), self._pages[0])

    @property
    def is_alone(self) -> bool:
        """Whether there is no other page to turn to."""
        return sum(map(self.offers, self._pages)) == 1

    def add(self, title: str, page: QWidget) -> None:
        self._pages.append(page)
        self._stack.addWidget(page)
        if controls := getattr(page, "controls", None):
            self.add_controls(controls)
        self.bar.addTab(title)
        self._turn()

    def add_controls(self, controls: QWidget) -> None:
        self._top.addWidget(controls)

    def holds(self, page: QWidget) -> bool:
        return page in self._pages

    def turn_to(self, page: QWidget) -> None:
        self.bar.setCurrentIndex(self._pages.index(page))

    def offers(self, page: QWidget) -> bool:
        return self.bar.isTabVisible(self._pages.index(page))

    def offer_only(self, pages: Sequence[QWidget], front: QWidget | None) -> None:
        """Give just these pages a tab, and turn to `front`, or to the first if that is not among them."""
        for offered in (True, False):
            for index, page in enumerate(self._pages):
                if (page in pages) == offered != self.bar.isTabVisible(index):
                    self.bar.setTabVisible(index, offered)
                    self.bar.updateGeometry()
            if pages:
                self.turn_to(front if front and front in pages else pages[0])

    def _turn(self) -> None:
        if not 0 <= self.bar.currentIndex() < len(self._pages):
            return
        for page in self._pages:
            # A page that is not on top must not hold the card open.
            policy = QSizePolicy.Policy.Preferred if page is self.current else QSizePolicy.Policy.Ignored
            page.setSizePolicy(policy, policy)
            if controls := getattr(page, "controls", None):
                controls.setVisible(page is self.current)
        self._stack.setCurrentWidget(self._pages[self.bar.currentIndex()])

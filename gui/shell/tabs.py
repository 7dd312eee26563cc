"""A card of tabs, with the current page's own controls beside them."""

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

    def add(self, title: str, page: QWidget, index: int | None = None) -> None:
        index = len(self._pages) if index is None else index
        self._pages.insert(index, page)
        self._stack.addWidget(page)
        if controls := getattr(page, "controls", None):
            self._top.addWidget(controls)
        self.bar.insertTab(index, title)
        self._turn()

    def take(self, page: QWidget) -> None:
        index = self._pages.index(page)
        del self._pages[index]
        self._stack.removeWidget(page)
        self.bar.removeTab(index)
        self._turn()

    def holds(self, page: QWidget) -> bool:
        return page in self._pages

    def turn_to(self, page: QWidget) -> None:
        self.offer(page, True)
        self.bar.setCurrentIndex(self._pages.index(page))

    def offers(self, page: QWidget) -> bool:
        return self.bar.isTabVisible(self._pages.index(page))

    def offer(self, page: QWidget, offered: bool) -> None:
        """Show or hide a page's tab."""
        index = self._pages.index(page)
        if self.bar.isTabVisible(index) != offered:
            if not offered and self.current is page:
                self.bar.setCurrentIndex(0)
            self.bar.setTabVisible(index, offered)
            self.bar.updateGeometry()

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

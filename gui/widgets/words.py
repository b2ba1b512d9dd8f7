"""The sentences above and below a page's figure."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QPushButton, QScrollArea, QVBoxLayout, QWidget

from gui.theme import Text

_Bar = Qt.ScrollBarPolicy


class FullWidthText(Text):
    """For words that change at each edit. A label would lay them out at many widths, to find its best."""

    def sizeHint(self) -> QSize:
        return QSize(self.minimumWidth(), self.fontMetrics().height())

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()


class Words(QScrollArea):
    """Text that takes the height it needs, up to a share of the window, and scrolls beyond that."""

    def __init__(self, parent: QWidget, share: float) -> None:
        super().__init__(parent, widgetResizable=True)
        self._share, self.body = share, QWidget(self)
        self._measured: object = None
        self._needed = 0
        self.column = QVBoxLayout(self.body)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(4)
        self.setWidget(self.body)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(_Bar.ScrollBarAlwaysOff)

    def fit(self, width: int, *, may_shrink: bool) -> None:
        texts = self.body.findChildren(Text) + self.body.findChildren(QPushButton)
        contents = (width, [text.text() for text in texts])
        if contents != self._measured:
            self.column.invalidate()
            self._measured, self._needed = contents, self.column.totalHeightForWidth(width) + 2
        most = int(self._share * self.window().height())
        self.setFixedHeight(min(max(self._needed, 0 if may_shrink else self.height()), most))
        # The arrow keys must be able to reach what is cut off. Left to decide, Qt would measure at two widths.
        is_cut = self._needed > most
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus if is_cut else Qt.FocusPolicy.NoFocus)
        self.setVerticalScrollBarPolicy(_Bar.ScrollBarAlwaysOn if is_cut else _Bar.ScrollBarAlwaysOff)

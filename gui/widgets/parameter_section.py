"""A group of the project's parameters, with its reset button and any slider."""

from PySide6.QtCore import QPoint, QSignalBlocker, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QMenu, QSlider, QWidget

from core.base.fields import declaration_at, value_at
from core.project import Project
from core.project.borrowing import is_assumed, lender_of
from core.project.editing import as_baseline, with_defaults, with_typed
from core.project.links import draft_fault, link_for, link_into
from gui.document import Document
from gui.theme import unshortcut
from gui.widgets.parameter_grid import ParameterGrid, Row
from gui.widgets.section import Section, tool_button

_STEPS = 200
_DEFAULTS = Project()


class Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past must not edit


class ParameterSection(Section):
    def __init__(self, parent: QWidget, document: Document, title: str, paths: list[str]) -> None:
        super().__init__(parent, document, title)
        self.paths, self._gesture = paths, -1
        self.grid = ParameterGrid(self, title, [self._row(path) for path in paths])
        self.grid.parameters.typed.connect(self._type)
        self.grid.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.grid.customContextMenuRequested.connect(self._show_menu)
        self.reset_button = tool_button(
            self, "Reset", f"Put every value of {title} back to its default.", lambda: self._reset(paths)
        )
        self.reset_button.setAutoRaise(True)
        self.heading.addWidget(self.reset_button)
        self.column.addWidget(self.grid)
        self._slid = next((path for path in paths if declaration_at(_DEFAULTS, path).slider), "")
        self._slider_row = QWidget(self)
        self.slider = Slider(Qt.Orientation.Horizontal, self._slider_row)
        self.slider.setMaximum(_STEPS)
        self.slider.setSingleStep(4)
        self.slider.setPageStep(20)
        self.slider.sliderPressed.connect(self._begin_slide)
        self.slider.valueChanged.connect(self._slide)
        line = QHBoxLayout(self._slider_row)
        line.setContentsMargins(4, 0, 0, 0)
        if self._slid:
            self.slider.setAccessibleName(_DEFAULTS.label(self._slid))
            line.addWidget(QLabel(_DEFAULTS.label(self._slid), self._slider_row))
        line.addWidget(self.slider, 1)
        self.column.addWidget(self._slider_row)
        self.column.addWidget(self.fault)

    def _row(self, path: str) -> Row:
        project, error = self.document.current, self.error_at(path)
        param, shown, link = declaration_at(project, path), project.shown_units(path), link_into(project, path)
        value = self.outcome.linked.get(path) if link else value_at(project, path)
        draft = None if link else project.drafts.get(path)
        fault = (
            draft_fault(project, path)
            if draft is not None
            else param.fault(value, shown) or (error.reason if error else "")
        )
        suggestions = (
            tuple(param.suggestions(getattr(project, path.partition(".")[0]))[:500])
            if param.suggestions
            else None
        )
        name = path.partition(".")[2]
        return Row(
            path,
            param,
            value=value,
            shown=shown,
            visible=project.has_effect(path),
            draft=draft,
            fault=fault,
            linked_to=link.source if link else "",
            changed=self.document.differs_from_baseline(path),
            assumed=is_assumed(project, path),
            suggestions=suggestions,
            borrowed=bool(lender_of(project, path)) and not link and draft is None,
            found=next(
                (told.found[name] for told in self.outcome.read_backs.values() if name in told.found), ""
            ),
        )

    def refresh(self) -> None:
        if not self.show_if(any(map(self.document.current.has_effect, self.paths))):
            return
        rows = [self._row(path) for path in self.paths]
        shown = {row.path: row for row in rows if row.visible}
        self.grid.show_rows(rows)
        self.fault.show_text(
            "\n".join(f"{row.param.label}: {row.fault}" for row in shown.values() if row.fault)
        )
        slid = shown.get(self._slid)
        self._slider_row.setVisible(bool(slid and not slid.linked_to))
        if slid and not self.slider.isSliderDown():
            low, high = self._slider_span()
            with QSignalBlocker(self.slider):
                self.slider.setValue(
                    _STEPS // 2
                    if slid.value is None or high <= low
                    else round(_STEPS * min(1, max(0, (slid.value - low) / (high - low))))
                )

    def _slider_span(self) -> tuple[float, float]:
        project = self.document.current
        return declaration_at(project, self._slid).slider(getattr(project, self._slid.partition(".")[0]))

    def _begin_slide(self) -> None:
        self._gesture = self.document.begin_gesture()

    def _slide(self, position: int) -> None:
        low, high = self._slider_span()
        value = float(f"{low + (high - low) * position / _STEPS:.4g}")
        self.document.set_values(
            f"change {_DEFAULTS.label(self._slid)}",
            {self._slid: value},
            gesture=self._gesture if self.slider.isSliderDown() else -1,
        )

    def _type(self, texts: dict[str, str]) -> None:
        project = self.document.project
        for path, text in texts.items():
            project = with_typed(project, path, text, self.document.scenario)
        self.document.push(
            f"change {_DEFAULTS.label(next(iter(texts))) if len(texts) == 1 else self.title}", project
        )

    def _reset(self, paths: list[str]) -> None:
        self.document.apply(f"reset {self.title}", with_defaults, paths)

    def _show_menu(self, at: QPoint) -> None:
        index = self.grid.indexAt(at)
        path, document, menu = (
            self.paths[max(0, index.row() if index.isValid() else self.grid.currentIndex().row())],
            self.document,
            QMenu(self),
        )
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if link := link_for(path):
            is_on = link.is_on(document.current)
            menu.addAction(
                "Unlink, and use the typed value" if is_on else f"Follow {link.source}",
                lambda: document.set_values("change a link", {link.switch: not is_on}),
            )
        if document.differs_from_baseline(path):
            menu.addAction(
                "Same as the baseline", lambda: document.apply("follow the baseline", as_baseline, [path])
            )
        menu.addAction(unshortcut(f"Reset {_DEFAULTS.label(path)}"), lambda: self._reset([path]))
        menu.addAction("Copy", self.grid.copy_selection)
        menu.popup(self.grid.viewport().mapToGlobal(at))

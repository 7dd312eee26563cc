"""PNG and SVG. pyqtgraph's own SVG exporter fails on current Qt, so the scene is painted straight to Qt's."""

from PySide6.QtCore import QBuffer, QIODevice, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication, QWidget

from crosslens.gui.picture.curves import CurvesChart
from crosslens.gui.picture.plot import Plot
from crosslens.gui.picture.samples import SamplesChart
from crosslens.gui.session.frame import Frame
from crosslens.gui.widgets.look import Look, Theme
from crosslens.gui.widgets.themed import apply_look

CHART_SIZE = QSize(1200, 675)


def new_buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer


def written(buffer: QBuffer) -> bytes:
    return bytes(buffer.data().data())


def png_of(widget: QWidget) -> bytes:
    buffer = new_buffer()
    widget.grab().save(buffer, "PNG")
    return written(buffer)


def paint_chart(painter: QPainter, target: QRectF, frame: Frame, look: Look) -> None:
    """Supply and demand, or the samples of an average that set the close, from a widget that is never on screen."""
    averaged = frame.view.official_close and frame.view.average
    stage, chart = QWidget(), SamplesChart() if averaged else CurvesChart(draggable=False)
    stage.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    chart.setParent(stage)
    chart.resize(target.size().toSize())
    apply_look(chart, look)
    chart.present(frame)
    stage.show()
    QApplication.sendPostedEvents()
    painter.fillRect(target, QColor(look.theme.panel))
    for plot in chart.findChildren(Plot):
        if plot.isVisible():
            place = QRectF(plot.geometry()).translated(target.topLeft())
            plot.view.scene().render(painter, place, QRectF(plot.view.rect()))
    stage.hide()
    stage.deleteLater()


def chart_svg(frame: Frame, theme: Theme, size: QSize = CHART_SIZE) -> bytes:
    buffer = new_buffer()
    svg = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # The default, SVG Tiny, cannot clip.
    svg.setOutputDevice(buffer)
    svg.setSize(size)
    svg.setViewBox(QRectF(0, 0, size.width(), size.height()))
    svg.setResolution(96)
    # Older versions of Qt write the title unescaped, so nothing from the scenario goes into it.
    svg.setTitle("Supply and demand")
    svg.setDescription("Drawn by crosslens")
    with QPainter(svg) as painter:
        paint_chart(painter, svg.viewBoxF(), frame, Look(theme, max(size.width() / 1000, 0.8), searchable=True))
    return written(buffer)

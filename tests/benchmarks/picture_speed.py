"""The picture alone, in processor time: a frame beside the same plots in bare pyqtgraph, and the history's tint."""

from itertools import zip_longest
from statistics import median
from time import process_time

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from window_speed import spread

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.times import SECOND, parse_time
from crosslens.core.exchange.views.view import View
from crosslens.core.picture.backdrop import arrival_dots
from crosslens.core.picture.history import History
from crosslens.core.picture.shapes import Area, Line, Text
from crosslens.gui.picture import canvas
from crosslens.gui.picture.picture import Picture
from crosslens.gui.session.frame import Frame


def spent(action):
    began = process_time()
    action()
    return process_time() - began


def picture_rows(bench):
    journal, shown = bench.session.journal, bench.sees.picture
    picture = Picture()
    picture.set_look(shown.look)
    picture.resize(shown.size())
    picture.show()
    baselines, ours = {BarePlots(shown): [], LabelledPlots(shown): []}, []
    for time in range(parse_time("15:50"), parse_time("16:00"), SECOND):
        frame = Frame(View(Snapshot(journal, time)), playing=True)
        assert frame.book  # Neither side is charged for pricing the book.
        ours.append(spent(lambda frame=frame: (picture.present(frame), bench.app.processEvents())))
        for bare, theirs in baselines.items() if time % (3 * SECOND) == 0 else ():
            theirs.append(spent(lambda bare=bare: (bare.show_drawing(picture.drawing), bench.app.processEvents())))
    picture.close()
    for bare, theirs in baselines.items():
        bare.close()
        beside = f"{bare.holds} in bare pyqtgraph: {spread(theirs)}"
        yield "The picture's frame", "1×", f"{spread(ours)}, {median(ours) / median(theirs):.2f}×", beside
    yield tint_row(journal)


def tint_row(journal):
    view, history, slices = View(Snapshot(journal, parse_time("16:00"))), History(), []
    replay = median(spent(lambda: play(journal.scenario)) for _ in range(3))
    whole = median(spent(lambda: History().follow(view)) for _ in range(3))
    done = []
    while not any(done):
        slices.append(spent(lambda: done.append(history.follow(view, budget=canvas.SAMPLING_SECONDS).is_complete)))
    beside = f"a replay: {replay:.2f} s; in the window, {len(slices)} slices of at most {max(slices) * 1e3:.0f} ms"
    return "The history's whole tint", "20% of a replay", f"{whole * 1e3:.0f} ms, {whole / replay:.0%}", beside


class BarePlots(pg.GraphicsLayoutWidget):
    """Four plots with their own axes. Each gets the lines and fills of one part, and the tint is an image."""

    holds = "just its lines, fills and tint"

    def __init__(self, picture):
        super().__init__(size=(picture.width(), picture.height()), show=True)
        self._look = picture.look
        self._plots = [self.addPlot(row=row, col=column) for row, column in ((0, 0), (0, 1), (1, 0), (2, 0))]
        self.ci.layout.setRowStretchFactor(0, 5)
        self._tint, self._curves = pg.ImageItem(), {}
        self._values = np.add.outer(np.sin(np.arange(300)), np.linspace(-1, 1, 200))
        self._plots[0].addItem(self._tint)

    def show_drawing(self, drawing):
        plan, look = drawing.scene.plan, self._look
        columns = max(len(drawing.scene.past.samples.times), 1)
        self._tint.setImage(self._values[:columns], levels=(-2, 2))
        self._tint.setRect(*plan.history[:2], plan.history.width * columns / 300, plan.history.height)
        for plot, box in zip(self._plots, (plan.history, plan.curves, plan.paired, plan.imbalance), strict=True):
            plot.setRange(xRange=(box.left, box.right), yRange=(box.top, box.bottom), padding=0)
            shapes = [s for s in drawing.shapes if isinstance(s, Line | Area) and box.holds(s.x[0], s.y[0])]
            for shape in shapes:
                colour, is_line = getattr(look.theme, shape.colour), isinstance(shape, Line)
                if (key := (plot, shape.colour, is_line and shape.width)) not in self._curves:
                    style = Qt.PenStyle.DotLine if is_line and shape.dashes else Qt.PenStyle.SolidLine
                    pen = {"pen": look.pen(colour, shape.width, style)} if is_line else {"pen": None}
                    fill = {} if is_line else {"fillLevel": "enclosed", "brush": f"{colour}60"}
                    self._curves[key] = pg.PlotCurveItem(**pen, **fill)
                    plot.addItem(self._curves[key])
                self._curves[key].setData(shape.x, shape.y)


class LabelledPlots(BarePlots):
    """The same, with the orders' dots and the words that lie in the plots. They are handed their places."""

    holds = "the same with its dots and labels"

    def __init__(self, picture):
        super().__init__(picture)
        self._dots, self._labels = pg.ScatterPlotItem(pen=None), [[] for _ in self._plots]
        self._plots[0].addItem(self._dots)

    def show_drawing(self, drawing):
        super().show_drawing(drawing)
        plan, arrivals = drawing.scene.plan, drawing.scene.past.samples.arrivals
        dots = list(arrival_dots(drawing.scene, plan.history, arrivals))
        self._dots.setData(pos=[dot.at for dot in dots], size=[round(2 * dot.radius) for dot in dots])
        boxes = plan.history, plan.curves, plan.paired, plan.imbalance
        for plot, box, items in zip(self._plots, boxes, self._labels, strict=True):
            texts = [each for each in drawing.shapes if isinstance(each, Text) and box.encloses(each.box)]
            while len(items) < len(texts):
                items.append(pg.TextItem())
                plot.addItem(items[-1])
            for item, text in zip_longest(items, texts):
                item.setVisible(text is not None)
                if text:
                    item.setText(text.text)
                    item.setPos(*text.box[:2])

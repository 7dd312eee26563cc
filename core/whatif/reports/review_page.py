"""A review as one page that can be mailed or printed. It loads nothing, and runs no script."""

from collections.abc import Iterator, Sequence
from importlib.resources import files
from pathlib import Path
from xml.etree.ElementTree import Element

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.reports.markup import html_page, table, tag
from crosslens.core.whatif.reports import review as words
from crosslens.core.whatif.reports.expected import rough_cost
from crosslens.core.whatif.review import Review, Reviewed

_TITLE = "Closing Cross review"
_MOST_BARS = 12
_WIDTH, _ROW, _WORDS_ROOM = 720, 26, 200


def check_export_name(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".csv"):
        raise InputError(f"{path}: the name must end in .html or .csv.")


def review_file(review: Review, path: Path) -> bytes:
    """The page or the CSV, as the name's ending says."""
    check_export_name(path)
    return words.review_csv(review) if path.suffix.lower() == ".csv" else review_page(review)


def review_page(review: Review) -> bytes:
    style = files("crosslens.resources").joinpath("review.css").read_text("utf-8")
    return html_page(_TITLE, style, tag("main", *_parts(review)))


def _parts(review: Review) -> Iterator[Element]:
    fills, market = review.sources
    dates = sorted({str(fill.date) for name in review.names for fill in name.fills if fill.date})
    yield tag("h1", ", ".join([_TITLE, *dates]))
    yield tag("p.quiet", f"The fills in {fills}, against the market data in {market}.")
    yield tag("p.headline", f"{words.headline(review)}.")
    if len(review.names) > 1 and any(name.impact_cost.high for name in review.names):
        yield _bars(review.names[:_MOST_BARS], len(review.names))
    if review.names:
        rows = [*(("name", words.name_cells(name)) for name in review.names), ("total", words.total_cells(review))]
        yield table("What the fills cost", words.NAME_HEADINGS, rows, 2)
    yield tag("p.quiet", " ".join(words.total_notes(review)))
    own = [f"{name.symbol}: {sentence}" for name in review.names for sentence in name.warnings]
    if warnings := [*words.missing_words(review), *own, *review.warnings]:
        yield tag("ul.warnings", *(tag("li", each) for each in warnings))
    if compared := [name for name in review.names if name.alternatives]:
        yield tag("h2", "What other orders would have been expected to do")
        yield tag("p.quiet", words.ON_ALTERNATIVES)
    for name in compared:
        rows = [("other", words.alternative_cells(each)) for each in name.alternatives]
        folded = tag("details", tag("summary", name.symbol), table("", words.ALTERNATIVE_HEADINGS, rows, 1))
        if name is compared[0]:
            folded.set("open", "")
        yield folded
    if review.set_apart:
        rows = [("apart", words.set_apart_cells(each)) for each in review.set_apart]
        yield table("Fills that were not in the cross", words.SET_APART_HEADINGS, rows, len(words.SET_APART_HEADINGS))
    yield tag("p.quiet", "Made with crosslens.")


def _bars(names: Sequence[Reviewed], of: int) -> Element:
    """A bar for each name's impact cost, with a line over its range."""
    scale = (_WIDTH - _WORDS_ROOM) / (max(name.impact_cost.high for name in names) or 1)
    caption = "Impact cost by name, with its range" + (f": the dearest {len(names)}" if of > len(names) else "")
    chart = tag("svg", viewBox=f"0 0 {_WIDTH} {_ROW * len(names)}", role="img", aria_label=caption)
    for place, name in enumerate(names):
        mean, low, high = (_WORDS_ROOM + scale * each for each in name.impact_cost)
        middle = _ROW * (place + 0.5)
        chart.extend(
            (
                tag("text", name.symbol, x=0, y=middle),
                tag("rect", x=_WORDS_ROOM, y=middle - 8, width=mean - _WORDS_ROOM, height=16),
                tag("line", x1=low, x2=high, y1=middle, y2=middle),
                tag("text", rough_cost(name.impact_cost.mean), x=_WORDS_ROOM - 10, y=middle, text_anchor="end"),
            )
        )
    return tag("figure", tag("figcaption", caption), chart)

"""What only shows when the rows of an order list are taken together."""

from collections.abc import Iterator

from msgspec.structs import replace

from crosslens.core.exchange.model.errors import quoted
from crosslens.core.exchange.model.orders import CONTINUOUS_TYPES, Order
from crosslens.core.exchange.model.times import Time, short_time
from crosslens.core.files.order_lists.outcomes import filled_part
from crosslens.core.files.order_lists.rows import LIVES_ON, Links, Row
from crosslens.core.files.order_lists.unused import stray_cell
from crosslens.core.files.tables.row_reports import NamedRows

_NO_LINKS = Links(False, "", "", 0)


def without_replaced(rows: list[Row], cancelled: list[Row], named: NamedRows) -> list[Row]:
    """An order that was replaced lives on: in the row that took its place or, if there is none, in its own.

    That row may be among those that were `cancelled`.
    """
    if not any(row.links for row in (*rows, *cancelled)):
        return rows
    every = [(row, row.order, row.links or _NO_LINKS) for row in (*rows, *cancelled) if row.order]
    every.sort(key=lambda each: (not each[2].is_replaced, each[1].at, each[0].number))
    last_form = {(row.symbol, order.id): row.number for row, order, _ in every if order.id}
    succeeded = {(row.symbol, links.replaces) for row, order, links in every if links.replaces not in ("", order.id)}
    latest: dict[tuple[object, ...], Time] = {}
    for row, sent, links in every:
        # Of two replaced orders, only one that is strictly later can be the other's new form.
        like = row.symbol, sent.side, sent.type
        latest[like] = max(latest.get(like, 0), sent.at - links.is_replaced)

    def why_gone(row: Row, order: Order, links: Links) -> str:
        name = row.symbol, order.id
        if name in succeeded or (
            links.is_replaced and (links.replaced_by or last_form.get(name, row.number) != row.number)
        ):
            return "Left out as replaced by another order"
        if links.is_replaced and not succeeded and latest.get((row.symbol, order.side, order.type), -1) >= order.at:
            return "Left out as replaced, taking a later order of the same side and type to be its new form"
        return ""

    kept = []
    for row in rows:
        order, links, notes = row.order, row.links or _NO_LINKS, list(row.notes)
        if order is None or not (reason := why_gone(row, order, links)):
            kept.append(replace(row, notes=(*notes, LIVES_ON)) if links.is_replaced else row)
        elif order.type in CONTINUOUS_TYPES and (part := filled_part(order, links.filled, notes)):
            kept.append(replace(row, order=replace(part, id=""), notes=tuple(notes)))
        else:
            named.add(reason, row.number)
    return kept


def checked_together(rows: list[Row]) -> Iterator[Row]:
    several = len({row.symbol for row in rows} - {""}) > 1
    has_book = {row.symbol for row in rows if row.order and row.order.type in CONTINUOUS_TYPES}
    ids: dict[tuple[str, str], int] = {}
    days: dict[str, Row] = {}
    queues: dict[tuple[object, ...], Time] = {}
    for row in rows:
        problem, symbol = "", row.symbol if several else ""
        column: int | str | None = None
        if (order := row.order) is None:
            pass
        elif several and not row.symbol:
            column, problem = "symbol", "the symbol is missing, and the list has several."
        elif order.id and (first := ids.setdefault((symbol, order.id), row.number)) != row.number:
            column = "id"
            problem = f"duplicate id {quoted(order.id)}, which row {first} has. Change one, or keep one row an order."
        elif row.day and (dated := days.setdefault(symbol, row)).day != row.day:
            column = "date"
            problem = f"it is dated {row.day}, but row {dated.number} is dated {dated.day}. A list is for one day."
        elif row.stray_time:
            # Time settles who is first among orders at one price, and who meets whom on the continuous book.
            column, name, at = row.stray_time
            queue = (symbol, name) if row.symbol in has_book else (symbol, name, order.side, order.price)
            if at < queues.get(queue, 0):
                problem = str(stray_cell(name, short_time(at), "time", ", and put it ahead of a row above"))
            queues[queue] = max(at, queues.get(queue, 0))
        yield replace(row, order=None, problem=problem, column=column) if problem else row

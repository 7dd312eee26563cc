"""Databento's binary encoding, DBN, in any version."""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from crosslens.core.formats.feeds import rows
from crosslens.core.formats.feeds.databento import NEEDED, entry_of
from crosslens.core.formats.feeds.source import Source
from crosslens.core.formats.feeds.summary import LONGEST_SYMBOL, FeedSummary, check_symbol_count
from crosslens.core.model.errors import InputError, quoted
from crosslens.core.model.published import PublishedDay
from crosslens.core.model.times import DAY

KIND = "Databento DBN"

_PREAMBLE = 8
_MOST_METADATA = 32_000_000
_PIECE_BYTES = 1 << 18
_EPOCH = datetime.date(1970, 1, 1).toordinal()


def looks_like_dbn(start: bytes) -> bool:
    return len(start) >= _PREAMBLE and start.startswith(b"DBN") and start[3] < ord("\t")


def survey(source: Source) -> FeedSummary:
    return rows.survey_entries(KIND, _entries(source), source)


def read(source: Source, symbol: str) -> PublishedDay:
    return rows.read_entries(_entries(source), symbol, source)


class _Tickers:
    """An instrument's number stands for a different symbol from day to day."""

    def __init__(self, mappings: dict[str, list[Any]]) -> None:
        self._spans: dict[str, list[tuple[int, int, str]]] = defaultdict(list)
        self.announced: dict[int, str] = {}
        for ticker, spans in mappings.items():
            for span in spans:
                first, past = (span[key].toordinal() - _EPOCH for key in ("start_date", "end_date"))
                # A file asked for by instrument number maps the other way round.
                number, name = (ticker, span["symbol"]) if ticker.isdigit() else (span["symbol"], ticker)
                self._spans[number].append((first, past, name))

    def name(self, instrument: int, utc: int) -> str:
        mapped = (name for first, past, name in self._spans.get(str(instrument), ()) if first <= utc // DAY < past)
        name = self.announced.get(instrument) or next(mapped, "")
        return name.upper() if 0 < len(name) <= LONGEST_SYMBOL and name.isprintable() else str(instrument)


def _entries(source: Source) -> Iterator[rows.Entry]:
    import databento_dbn as dbn

    tickers = None
    for record in _records(source):
        if isinstance(record, dbn.Metadata):
            _check_request(record)
            tickers = _Tickers(_mappings(record))
        elif tickers and isinstance(record, dbn.ImbalanceMsg):
            fields = (
                *(record.paired_qty, record.total_imbalance_qty, _code(record, "side"), _code(record, "auction_type")),
                *(record.ref_price, record.cont_book_clr_price, record.auct_interest_clr_price),
            )
            if entry := entry_of(tickers.name(record.instrument_id, record.ts_recv), record.ts_event, fields, source):
                yield entry
        elif tickers and isinstance(record, dbn.SymbolMappingMsg):
            tickers.announced[record.instrument_id] = _code(record, "stype_out_symbol")
            check_symbol_count(tickers.announced)
        else:
            source.skip("record", "of another kind than imbalance")
    if tickers is None:
        raise InputError("it is a DBN file that ends inside its header.")


def _records(source: Source) -> Iterator[Any]:
    import databento_dbn as dbn

    decoder, count = dbn.DBNDecoder(), 0
    for index, piece in enumerate(source.pieces(_PIECE_BYTES)):
        if index == 0 and int.from_bytes(piece[4:_PREAMBLE], "little") > _MOST_METADATA:
            raise InputError(f"its DBN header claims more than {_MOST_METADATA // 10**6} MB. Ask for fewer days.")
        try:
            records = decoder.write_and_decode(piece)
        except dbn.DBNError as error:
            if not count:
                raise InputError(f"its DBN data cannot be decoded: {error}.") from None
            source.cut_short(f"after {count - 1:,} records")
            return
        count += len(records)
        yield from records
    if decoder.buffer():
        source.cut_short(f"after {max(count - 1, 0):,} records")


def _check_request(metadata: Any) -> None:
    if metadata.schema is not None and str(metadata.schema) != "imbalance":
        raise InputError(f"it holds Databento's {quoted(metadata.schema)} schema, which has no indicators. {NEEDED}")
    if not metadata.dataset.startswith("XNAS"):
        raise InputError(f"it is from the dataset {quoted(metadata.dataset)}, whose auctions differ. {NEEDED}")


def _mappings(metadata: Any) -> dict[str, list[Any]]:
    try:
        return dict(metadata.mappings)
    except ValueError:
        raise InputError("its DBN header has a damaged date.") from None


def _code(record: Any, field: str) -> str:
    """The library raises on a letter that it does not know."""
    import databento_dbn as dbn

    try:
        return str(getattr(record, field))
    except (dbn.DBNError, ValueError):
        return ""

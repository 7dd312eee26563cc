import gzip
import json
import sys
from pathlib import Path

import pytest
import zstandard

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.feeds.reader import list_symbols, read_symbol
from support.feeds import contents, dbn_file, imbalance_record, saved

SAMPLE = Path(__file__).with_name("inputs") / "databento.json"
TEXT = SAMPLE.read_text()
RECORDS = [json.loads(line) for line in TEXT.splitlines()]
FLAT = [
    each["hd"]
    | {key: float(value) if key.endswith("_price") and value else value for key, value in each.items() if key != "hd"}
    for each in RECORDS
]
FORMS = {
    "array": json.dumps(RECORDS),
    "indented": "\n".join(json.dumps(each, indent=2) for each in RECORDS),
    "flat, with prices as numbers": json.dumps(FLAT, indent=1),
    "nanoseconds": TEXT.replace('"2025-03-03T20:55:00.050000000Z"', "1741035300050000000"),
    "padded": TEXT.replace('"ABC"', '" ABC  "', 1),
    "windows": ("\ufeff" + TEXT.replace("\n", "\r\n\r\n")).encode(),
    "utf-16": TEXT.encode("utf-16"),
    "gzip": gzip.compress(TEXT.encode()),
    "zstd": zstandard.compress(TEXT.encode()),
    "live": '{"hd":{"ts_event":"1","instrument_id":7},"stype_out_symbol":"ABC"}' + TEXT.replace(',"symbol":"ABC"', ""),
}


@pytest.mark.parametrize("name", FORMS)
def test_each_layout_gives_the_same_day(tmp_path, name):
    assert contents(read_symbol(saved(tmp_path, FORMS[name]), "ABC")) == contents(read_symbol(SAMPLE, "ABC"))


@pytest.mark.parametrize("pretty", [False, True])
def test_what_databentos_own_encoder_writes_reads_as_its_dbn_does(tmp_path, pretty):
    dbn = pytest.importorskip("databento_dbn")
    binary, path = dbn_file(imbalance_record("2024-01-02T20:55:00") * 2_000), tmp_path / "day.json"
    with path.open("wb") as file:
        options = {"pretty_px": pretty, "pretty_ts": pretty, "map_symbols": True}
        transcoder = dbn.Transcoder(file, dbn.Encoding.JSON, dbn.Compression.NONE, **options)
        transcoder.write(binary)
        transcoder.flush()
        del transcoder
    day = read_symbol(path, "ABC")
    assert contents(day) == contents(read_symbol(saved(tmp_path, binary), "ABC"))
    assert (len(day.indicators), day.indicators[0].reference) == (2_000, 100_500)


def test_a_cut_keeps_the_records_before_it(tmp_path):
    day = read_symbol(saved(tmp_path, TEXT[:-50]), "ABC")
    assert len(day.indicators) == 2 and "cut short or damaged after 2 records" in day.warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TEXT.replace('"publisher_id":2', '"publisher_id":9'), "NYSE.* XNAS.ITCH"),
        ('{"hd":{"ts_event":"1","rtype":0},"price":"1"}', "another schema.* 'imbalance'"),
        (TEXT.replace('"ref_price"', '"price"'), "record 1: it has no ref_price"),
        (TEXT.replace("5000,", '"many",'), "record 3: .*'many'"),
        (TEXT.replace('"2025-03-03T20:55:00.050000000Z"', '"soon"'), "record 2: ts_event"),
    ],
    ids=["dataset", "schema", "field", "shares", "time"],
)
def test_what_cannot_be_read_is_named(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        list_symbols(saved(tmp_path, text))


def test_without_databentos_library_only_dbn_goes_unread(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "databento_dbn", None)
    assert len(read_symbol(SAMPLE, "ABC").indicators) == 3
    with pytest.raises(InputError, match=r"needs the databento-dbn package.*CSV or JSON"):
        list_symbols(saved(tmp_path, b"DBN\3" + bytes(200)))


@pytest.mark.parametrize(
    ("place", "symbol", "kept", "named"), [(1, None, 3, None), (1, "ABD", 2, "record 2"), (0, "", 2, "record 2")]
)
def test_a_record_never_moves_to_another_symbol_in_silence(tmp_path, place, symbol, kept, named):
    records = [each | {"symbol": symbol} if at == place else each for at, each in enumerate(RECORDS)]
    day = read_symbol(saved(tmp_path, json.dumps(records)), "ABC")
    assert len(day.indicators) == kept
    assert [named in warning for warning in day.warnings] == ([True] if named else [])

import io

import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.tables.delimited import decimal_mark, read_delimited


def read(source):
    return read_delimited(source, lambda cells: "side" in cells)


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_titles_and_empty_rows_are_skipped_and_rows_keep_their_numbers(delimiter, line_end):
    lines = ["Orders for Friday; draft", "", "side,qty", "buy, 100 ", ",", "", "sell,200"]
    text = line_end.join(lines).replace(",", delimiter)
    for source in (text, io.BytesIO(text.encode("utf-16"))):
        table = read(source)
        assert (table.header, table.header_row, table.delimiter) == (["side", "qty"], 3, delimiter)
        assert list(table.rows) == [(4, ["buy", "100"]), (7, ["sell", "200"])]


def test_excels_separator_line_names_the_delimiter():
    assert list(read("sep=~\nside~qty\nbuy~1,5\n").rows) == [(3, ["buy", "1,5"])]


def test_a_quoted_cell_may_hold_the_delimiter_and_a_line_break():
    assert list(read('side,note\nbuy,"a,\nb"\nsell,c').rows) == [(2, ["buy", "a,\nb"]), (3, ["sell", "c"])]


def test_an_open_quotation_mark_names_its_row():
    with pytest.raises(InputError, match="row 3 has a quotation mark"):
        list(read('side,qty\nbuy,1\nsell,"2\nbuy,3\n').rows)


def test_no_header_gives_none():
    assert read("a,b\n1,2\n") is None
    assert read(io.BytesIO(b"")) is None


def test_rows_are_streamed():
    file = io.BytesIO(b"side,qty\n" + b"buy,100\n" * 500_000)
    assert next(read(file).rows) == (2, ["buy", "100"])
    assert file.tell() < 1_200_000 < len(file.getvalue()) / 2


def test_an_endless_line_is_refused():
    with pytest.raises(InputError, match="line 1 is over"):
        read(io.BytesIO(b"x" * 1_000_000))


@pytest.mark.parametrize(
    ("cells", "mark"),
    [
        (["10,02", "1.500"], ","),
        (["$10.02", "1,500"], "."),
        (["1.234,567"], ","),
        (["0,125"], ","),
        (["1,500", "1.500", "25.12.2026", "15:50:00.5"], None),
        (["10,02", "10.02"], None),
    ],
)
def test_only_a_number_with_one_reading_settles_the_decimal_mark(cells, mark):
    assert decimal_mark(cells) == mark

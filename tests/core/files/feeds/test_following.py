import pytest

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.files.feeds.following import start_following as followed
from crosslens.core.files.feeds.reader import read_symbol
from support.feeds import CLOSES, contents, dbn_file, imbalance_record, noii, saved
from support.writer import Writer

ROW = "15:56:{:02},ABC,500000,{},buy,57.42,57.90,58.25,57.41,57.42\n"


def records():
    return dbn_file(*(imbalance_record(f"2024-01-02T20:55:0{n}", imbalance=n + 1) for n in range(3)))


@pytest.mark.parametrize(
    "content",
    [CLOSES.encode, lambda: CLOSES.replace("\n", "\r\n").encode("utf-8-sig"), records],
    ids=["csv", "windows", "dbn"],
)
def test_a_file_written_in_scraps_by_another_process_reads_as_the_whole_does(tmp_path, content):
    path, content = saved(tmp_path, b""), content()
    follower, counts = followed(path), []
    with Writer(path) as writer:
        for start in range(0, len(content), 7):
            writer.append(content[start : start + 7])
            counts.append(follower.look())
    assert sum(counts) == 3 and counts[-1] == 1, "the last row waits for its end"
    assert contents(follower.market.day("ABC")) == contents(read_symbol(path, "ABC"))


def test_a_bad_row_is_left_out_and_named(tmp_path):
    path = saved(tmp_path, CLOSES + "".join(ROW.format(0, 1) for _ in range(300)))
    follower = followed(path)
    with path.open("a") as file:
        file.write(ROW.format(1, 11) + ROW.format(2, "lots") + ROW.format(3, 33))
    assert follower.look() == 2
    assert [each.imbalance for each in follower.market.indicators("ABC")[-2:]] == [11, 33]
    assert "row 306" in follower.market.warnings[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda path: path.write_text(CLOSES[:80]), "shrunk"),
        (lambda path: path.write_text(CLOSES.replace("ABC", "ABCD")), "replaced"),
        (lambda path: saved(path.parent, CLOSES + ROW.format(0, 1), "other").replace(path), "replaced"),
        (lambda path: path.unlink(), "moved or deleted"),
    ],
)
def test_a_file_that_does_more_than_grow_is_said_to_have(tmp_path, change, message):
    follower = followed(path := saved(tmp_path, CLOSES))
    change(path)
    with pytest.raises(InputError, match=message):
        follower.look()
    assert len(follower.market.store) == 3


def test_other_kinds_are_refused(tmp_path):
    with pytest.raises(InputError, match="can be followed"):
        followed(saved(tmp_path, noii("ABC", 1, 1)))

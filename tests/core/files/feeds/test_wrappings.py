import bz2
import contextlib
import gzip
import io
import lzma
import random
import tarfile
from pathlib import Path

import pytest
import zstandard

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.times import clock
from crosslens.core.files.feeds import mold as mold_module
from crosslens.core.files.feeds.every_symbol import read_every_symbol
from crosslens.core.files.feeds.itch_dialects import prefixed_messages
from crosslens.core.files.feeds.itch_export import encode_itch
from crosslens.core.files.feeds.reader import is_market_data, list_symbols, read_symbol
from crosslens.core.files.library import open_scenario
from support.captures import as_noiview, capture_of, ethernet, frame, ipv4, ipv6, mold, pcap, pcapng, udp
from support.feeds import contents, message, noii, real_file, saved

INPUTS = Path(__file__).with_name("inputs")
ITCH = encode_itch(play(open_scenario("nasdaq-faq")))
MESSAGES = [len(each).to_bytes(2) + each for each in prefixed_messages(ITCH)]
PACKETS = [mold(at + 1, *MESSAGES[at : at + 7]) for at in range(0, len(MESSAGES), 7)]
FRAMES = [frame(each) for each in PACKETS]
IP = [ipv4(udp(each)) for each in PACKETS]
NOIVIEW = [as_noiview(each) for each in MESSAGES if each[2] in b"SRHIQ"]
FORMS = {
    "pcap": pcap(FRAMES),
    "nanoseconds": pcap(FRAMES, magic=0xA1B23C4D),
    "big-endian": pcap(FRAMES, ">"),
    "big-endian nanoseconds": pcap(FRAMES, ">", 0xA1B23C4D),
    "vlan": pcap(ethernet(each, b"\x81\0\0\7") for each in IP),
    "two vlans": pcap(ethernet(each, b"\x88\xa8\0\1\x81\0\0\7") for each in IP),
    "trailer": pcap(each + b"\xee" * 20 for each in FRAMES),
    "ip options": pcap(ethernet(ipv4(udp(each), options=bytes(8))) for each in PACKETS),
    "ipv6": pcap(ethernet(ipv6(udp(each)), ether_type=b"\x86\xdd") for each in PACKETS),
    "cooked": pcap((bytes(14) + b"\x08\0" + each for each in IP), link=113),
    "cooked 2": pcap((b"\x08\0" + bytes(18) + each for each in IP), link=276),
    "loopback": pcap((b"\2\0\0\0" + each for each in IP), link=0),
    "raw ip": pcap(IP, link=101),
    "pcapng": pcapng(FRAMES),
    "pcapng of simple blocks": pcapng(FRAMES, simple=True),
    "pcapng of two sections": pcapng(FRAMES[:9], ">") + pcapng(FRAMES[9:], simple=True),
    "mold": mold(1) + b"".join(PACKETS) + mold(len(MESSAGES) + 1, count=0xFFFF),
    "unframed": b"".join(each[2:] for each in MESSAGES),
}
NOIVIEW_FORMS = {
    "noiview": b"".join(NOIVIEW),
    "noiview unframed": b"".join(each[2:] for each in NOIVIEW),
    "noiview captured": capture_of(*(mold(at + 1, each) for at, each in enumerate(NOIVIEW))),
}
PACKINGS = pytest.mark.parametrize("pack", [bytes, gzip.compress, zstandard.compress], ids=["plain", "gzip", "zstd"])


@PACKINGS
@pytest.mark.parametrize("name", FORMS)
def test_each_wrapping_gives_the_day_that_plain_itch_does(tmp_path, name, pack):
    day = read_symbol(saved(tmp_path, pack(FORMS[name])), "DEMO")
    assert contents(day) == contents(read_symbol(saved(tmp_path, ITCH), "DEMO"))
    assert (day.prints[-1].price, day.warnings) == (100_000, ())


@PACKINGS
@pytest.mark.parametrize("name", NOIVIEW_FORMS)
def test_noiview_gives_the_day_without_its_book(tmp_path, name, pack):
    expected = read_symbol(saved(tmp_path, b"".join(each for each in MESSAGES if each[2] in b"SRHIQ")), "DEMO")
    path = saved(tmp_path, pack(NOIVIEW_FORMS[name]))
    assert contents(read_symbol(path, "DEMO")) == contents(expected)
    assert read_every_symbol(path).indicators("DEMO") == expected.indicators
    assert list_symbols(path).kind.startswith("Nasdaq NOIView 3.0")


@pytest.mark.parametrize("name", ["close.pcap", "unframed.itch", "databento.json"])
def test_sample_closes(name):
    last = read_symbol(INPUTS / name, "ABC").indicators[-1]
    figures = last.at // 10**9 * 10**9, last.paired, last.imbalance, last.side, last.reference, last.near, last.far
    assert figures == (clock(15, 59, 59), 5_000, 200, "buy", 100_100, 100_100, 100_200)


def test_sample_of_noiview():
    first = read_symbol(INPUTS / "noiview.bin", "AAPL").indicators[0]
    assert (first.at, first.paired, first.imbalance, first.reference) == (clock(15, 50), 1_000, 500, 2_000_000)


def test_a_real_capture_whose_sequence_numbers_are_blanked():
    path = real_file("open-2023-08-22-indicators.pcap")
    assert len(list_symbols(path).symbols) == 5
    (only,) = read_symbol(path, "MDC").indicators
    assert (only.paired, only.reference, only.near, only.far) == (1, 464_400, 464_400, 464_400)


def numbered(first, last=None, **options):
    """A packet of indicators whose paired shares are their sequence numbers."""
    return mold(first, *(noii("ABC", number, 1) for number in range(first, (last or first) + 1)), **options)


def read(tmp_path, content):
    day = read_symbol(saved(tmp_path, content), "ABC")
    return [each.paired for each in day.indicators], " ".join(day.warnings)


def test_two_lines_fill_each_others_losses_and_repeats_are_dropped(tmp_path):
    packets = numbered(3, 4), numbered(1, 2), numbered(1, 3), numbered(7), numbered(4, 6), numbered(7), mold(8)
    assert read(tmp_path, capture_of(*packets)) == ([*range(1, 8)], "Skipped 5 repeated messages by sequence number.")


def test_gaps_are_reported_with_one_that_only_a_heartbeat_shows(tmp_path):
    paired, warnings = read(tmp_path, capture_of(numbered(5), numbered(9), numbered(11), mold(14)))
    assert paired == [5, 9, 11]
    assert "starts at message 5" in warnings
    assert "lacks 6 messages, in 3 gaps in the sequence (6 to 8; 10; 12 to 13)" in warnings


def test_a_message_that_comes_after_the_wait_is_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(mold_module, "MOST_WAITING", 1)
    paired, warnings = read(tmp_path, capture_of(*map(numbered, (1, 5, 6, 3, 3))))
    assert paired == [1, 5, 6, 3]
    assert "(2; 4)" in warnings and "1 message came too late" in warnings and "1 repeated message" in warnings


def test_a_snap_length_costs_only_the_messages_that_it_cuts(tmp_path):
    paired, warnings = read(tmp_path, capture_of(numbered(1, 3), numbered(4, 6), snap=42 + 20 + 52 * 2 + 9))
    assert paired == [1, 2, 4, 5]
    assert "snap length" in warnings and "(3; 6)" in warnings


def test_other_traffic_is_counted_and_left_out(tmp_path):
    others = [
        ethernet(bytes(28), ether_type=b"\x08\x06"),
        ethernet(ipv4(udp(numbered(2)), fragment=185)),
        frame(b"\x12\x34" * 30, port=53),
        frame(mold(1, b"\0\5other", session="OPTIONS")),
    ]
    paired, warnings = read(tmp_path, pcap([*others, frame(numbered(1)), *others]))
    assert paired == [1]
    for cause in ("other than UDP", "holding a later fragment", "other than MoldUDP64", "of another feed"):
        assert f"2 packets {cause}" in warnings


@pytest.mark.parametrize(
    "content",
    [
        capture_of(numbered(1), numbered(2)),
        pcapng(map(frame, (numbered(1), numbered(2))), simple=True)[:-24],
        numbered(1) + numbered(2),
        noii("ABC", 1, 1)[2:] + noii("ABC", 2, 1)[2:],
        as_noiview(noii("ABC", 1, 1)) + as_noiview(noii("ABC", 2, 1)),
    ],
    ids=["pcap", "pcapng", "mold", "unframed", "noiview"],
)
def test_a_file_that_is_cut_short_gives_what_comes_before(tmp_path, content):
    paired, warnings = read(tmp_path, content[:-9])
    assert paired == [1] and "cut short" in warnings


@pytest.mark.parametrize("wrap", [lambda each: each[2:], as_noiview], ids=["unframed", "noiview"])
def test_messages_that_straddle_pieces_are_read_once(tmp_path, wrap):
    content = b"".join(wrap(noii("ABC", number, 1)) for number in range(1_000)) * 50
    assert read(tmp_path, content) == ([*range(1_000)] * 50, "")


def test_pcapng_is_not_taken_for_plain_itch_wherever_its_messages_fall(tmp_path):
    for padding in range(52):
        packet = mold(1, message("z", bytes(padding)), *(noii("ABC", 1, 1) for _ in range(70)))
        assert list_symbols(saved(tmp_path, pcapng([frame(packet)]))).kind == "Nasdaq ITCH 5.0 (in a pcapng capture)"


def tarred():
    with tarfile.open(fileobj=(file := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("day.itch"))
    return file.getvalue()


SOUP = b"\0\x1fA" + b" " * 30 + b"".join((len(each) - 1).to_bytes(2) + b"S" + each[2:] for each in MESSAGES)
OLD = (INPUTS / "itch41.itch").read_bytes()
UNREAD_FEEDS = {
    "ITCH 4.1,": OLD,
    "ITCH 4.0,": b"\0\5T\0\0\0\1" + b"\0\x2aI" + bytes(41),
    "ITCH 3.0": b"T25200\nM  0\nSO\nM 12\n",
    "ITCH 2.0": b"S25200000SS\nS25200931A     1004B   500ABC       100100Y\n",
    "ITCH 5.2": (INPUTS / "itch52.itch").read_bytes(),
    "SoupBinTCP stream": SOUP,
    "capture of TCP": pcap([ethernet(ipv4(bytes(20) + SOUP[:900], protocol=6))]),
    "is ITCH 4.1": capture_of(mold(1, OLD, count=4)),
    "link type 105": pcap(FRAMES, link=105),
    "capture of 0 packets": pcap([]),
    "two different messages numbered 1": capture_of(numbered(1), mold(1, noii("ABC", 7, 7))),
    "snoop": b"snoop\0\0\0" + bytes(40),
    r"'DAY1' \(port 26477\) and 'DAY2'": capture_of(numbered(1), numbered(1, session="DAY2")),
}
ARCHIVES = {
    "bzip2": bz2.compress(ITCH),
    "xz": lzma.compress(ITCH),
    "7z": b"7z\xbc\xaf\x27\x1c" + bytes(30),
    "tar archive": tarred(),
    "compressed twice": gzip.compress(gzip.compress(ITCH)),
}


@pytest.mark.parametrize("cause", UNREAD_FEEDS | ARCHIVES)
def test_a_format_that_is_not_read_is_named(tmp_path, cause):
    path = saved(tmp_path, (UNREAD_FEEDS | ARCHIVES)[cause], "day")
    assert is_market_data(path) == (cause in UNREAD_FEEDS)
    for reader in (list_symbols, read_every_symbol, lambda path: read_symbol(path, "ABC")):
        with pytest.raises(InputError, match=f"day: .*{cause}"):
            reader(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32-le"])
@pytest.mark.parametrize("text", ["Side,Shares,Type\nBuy,100,MOC\n", "Symbol", "Account ID,Side\n", "S" * 500])
def test_text_is_not_taken_for_unframed_messages(tmp_path, text, encoding):
    assert not is_market_data(saved(tmp_path, text.encode(encoding)))


def test_an_unknown_type_ends_an_unframed_file(tmp_path):
    paired, warnings = read(tmp_path, noii("ABC", 1, 1)[2:] * 30 + message("z", b"")[2:] + noii("ABC", 2, 1)[2:])
    assert paired == [1] * 30 and "at byte 1,500" in warnings


@pytest.mark.parametrize("name", ["pcap", "pcapng", "mold", "unframed", "noiview"])
def test_a_damaged_file_gives_a_result_or_our_own_error(tmp_path, name):
    found = 0
    for chance in map(random.Random, range(100)):
        data = bytearray((FORMS | NOIVIEW_FORMS)[name][: chance.randrange(4_000)])
        for _ in range(3):
            at = chance.randrange(chance.choice([150, 4_000]))
            data[at : at + 2] = chance.choice([b"\0\0", b"\xff\xff", b"", chance.randbytes(2)])
        with contextlib.suppress(InputError):
            found += len(read_symbol(saved(tmp_path, bytes(data)), "DEMO").indicators) > 0
    assert 0 < found < 100

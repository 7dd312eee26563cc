import pytest

from crosslens.core.exchange.engine import play
from crosslens.core.exchange.journal.snapshot import Snapshot
from crosslens.core.exchange.model.errors import InputError
from crosslens.core.exchange.model.indicator import Auction, ImbalanceSide, Indicator
from crosslens.core.exchange.model.times import clock
from crosslens.core.files.feeds.typed_indicator import fields_in, fields_of, read_typed, rows_in
from crosslens.core.market.fitting.screen import from_screen, typed_day
from crosslens.core.market.forecast import forecast_close

TYPED = Indicator(clock(15, 55), Auction.CLOSE, 450_000, 45_000, ImbalanceSide.BUY, 570_200, 574_000)


def screen(text, *references):
    return from_screen(typed_day("ABC", map(read_typed, rows_in(text)), references))


@pytest.mark.parametrize(
    "text",
    [
        "15:55 paired 450k imbalance 45k buy ref 57.02 near 57.40",
        "ABC at 3:55 PM: Paired: 450,000, Imbalance: 45,000 B, Ref. price $57.02, Near=57.4",
        "3:55 450k paired, 45k buy imbalance, ref 57.02, near 57.40",
        "15:55 buy 45k paired 0.45m reference 57.02 near 57.40",
        "Time 15:55\nPaired 450k\nImbalance 45k\nSide Buy\nRef 57.02\nNear 57.40",
        "15:55:00\tABC\t450,000\t45,000\tB\t$57.02\t$57.40\t\t\t\r\n",
        "2024-03-01 15:55:00,ABC,450000,45000,buy,57.02,57.40,,,,close,,no",
        '15:55,"450,000","45,000",buy,57.02,57.40',
        "3:55 pm 450,000 45,000 buy 57.02 57.40",
        "15:55;450000;45000;buy;57,02;57,40",
        "Near price\tRef price\tSide\tImbalance\tPaired\tTime\n57.40\t57.02\tBuy\t45000\t450000\t15:55\n",
    ],
)
def test_the_ways_to_write_one_indicator(text):
    assert read_typed(fields_in(text)) == TYPED


@pytest.mark.parametrize(
    "quote", ["quote 57.01/57.02", "quote 57.01 x 57.02", "quote 57.01-57.02", "bid 57.01 ask 57.02"]
)
def test_a_quote_and_a_signed_imbalance(quote):
    read = read_typed(fields_in(f"15:52 paired 9000 imb -700 ref 57.01 {quote}"))
    assert (read.signed_imbalance, read.bid, read.ask) == (-700, 570_100, 570_200)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("paired 9000 buy 700 ref 57", "time is missing"),
        ("15:52 paired 9000 imbalance 700 ref 57", "needs its side"),
        ("15:52 paired 9000 buy 700 ref 57 naer 58", "'naer' is not known"),
        ("15:52 paired 9000 buy 700 ref 57 58", "say what '58' is"),
        ("15:52 paired 9000 buy 700 ref 57 near 58", "start at 15:55"),
        ("15:30 paired 9000 buy 700 ref 57", "no closing indicator at 15:30"),
        ("16:00 paired 9000 buy 700 ref 57", "no closing indicator at 16:00"),
        ("15:52 paired 9000 buy 700 ref 57 bid 57", "both the bid and the ask"),
        ("15:52 paired 9000 buy 700 ref 57 bid 57 ask 56", "below the ask"),
        ("15:56 paired 9000 buy 700 ref 5702 near 57.40", "decimal points"),
        ("15:52 paired 9000 buy 700 ref 57 bid 5.69 ask 57.01", "decimal points"),
    ],
)
def test_what_cannot_be_used_is_named(text, message):
    with pytest.raises(InputError, match=message):
        screen(text)


@pytest.mark.parametrize("time", ["15:55", "15:57:13", "15:59:30", "12:56"])
@pytest.mark.parametrize("more", ["buy 45k", "sell 45k", "buy 0", "buy 45k near 57.40", "sell 45k far 56.20"])
def test_the_book_has_every_typed_figure_and_the_forecast_no_assumed_one(time, more):
    text = f"{time} paired 450k ref 57.02 {more}"
    typed, made = read_typed(fields_in(text)), screen(text)
    shown = Snapshot(play(made.scenario), typed.at).indicator
    assert (shown.paired, shown.signed_imbalance, shown.reference) == (450_000, typed.signed_imbalance, 570_200)
    assert (shown.near, shown.far) == (typed.near or shown.near, typed.far or shown.far) and shown.near and shown.far
    (kept,) = made.scenario.history
    assert (kept.near, kept.far) == (typed.near, typed.far) and made.assumed
    assert made.forecast == forecast_close([kept], typed.at, made.scenario.close)


def test_nothing_is_assumed_of_a_whole_first_indicator():
    assert screen("15:50 paired 450k buy 45k ref 57.02 quote 57.01/57.02").assumed == ()


@pytest.mark.parametrize(
    "text",
    [
        "15:55 paired 450k buy 45k ref 57.02 near 57.40\n15:51 paired 1 sell 9 ref 57\n15:51 paired 2 sell 9 ref 57",
        "Time,Paired,Imbalance,Side,Ref,Near\n15:51,2,9,S,57,\n15:55,450000,45000,B,57.02,57.40",
        "15:51\t2\t9\tS\t57\n15:55\t450000\t45000\tB\t57.02\t57.40\n",
    ],
)
def test_several_rows_make_a_history_and_a_repeated_time_corrects(text):
    first, last = screen(text).scenario.history
    assert (first.at, first.paired, first.early, last) == (clock(15, 51), 2, True, TYPED)
    assert read_typed(fields_of(last)) == last


def test_known_references_fix_the_cap_while_the_reference_moves():
    def caps(text, *references):
        return [(each.price, each.assumed) for each in screen(text, *references).scenario.references]

    late = "15:57 paired 450k buy 45k ref 58.00"
    assert caps(late) == [(580_000, True)] * 2
    assert caps(late, 570_000, 571_000) == [(570_000, False), (571_000, False)]
    assert caps(f"15:55 paired 450k buy 45k ref 57.20\n{late}", 570_000) == [(570_000, False), (572_000, False)]
    with pytest.raises(InputError, match="that of 15:50 is"):
        caps(late, 57_000_000)


@pytest.mark.parametrize(
    "figures", ["buy 45k ref 57.02 near 56.00", "buy 45k ref 57.025 near 57.03", "buy 0 ref 5 near 6"]
)
def test_nothing_typed_or_assumed_is_called_published(figures):
    made = screen(f"15:56 paired 450k {figures}")
    assert "published" not in " ".join((*made.assumed, made.scenario.notes))
    assert not [each for each in made.assumed if "exactly: far" in each]

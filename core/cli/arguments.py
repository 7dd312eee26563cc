"""The commands and their options. Each names the function that does it, which is imported only when it runs."""

from argparse import ArgumentParser
from importlib.metadata import version
from typing import NoReturn

from crosslens.core.cli.table_options import add_table_options
from crosslens.core.exchange.model.errors import InputError

_SCENARIO = "a scenario file, an order list (CSV, TSV, XLSX) or the name of a built-in scenario"
_ORDER = "such as 'buy 200k MOC' or 'sell 1,500 LOC @ 10.02'"
_TIME = "a time such as 15:55, 15:54:59.5 or '3:55 PM'"

COMMANDS = (
    "run",
    "export",
    "whatif",
    "sweep",
    "forecast",
    "board",
    "basket",
    "review",
    "generate",
    "feed",
    "fit",
    "host",
    "homework",
    "mark",
    "list",
    "doctor",
)


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See '{self.prog} --help'.")


def window_parser() -> ArgumentParser:
    parser = _Parser(
        prog="crosslens",
        description="See how Nasdaq's Closing Cross sets the closing price. With no command, opens the window.",
        epilog=f"Commands: {', '.join(COMMANDS)}. Each has its own --help.",
    )
    parser.add_argument("file", nargs="?", metavar="FILE", help=f"{_SCENARIO}, or a market-data file")
    parser.add_argument("--symbol", help="which symbol, if the file has several")
    parser.add_argument("--follow", action="store_true", help="keep reading a CSV or DBN file as it grows")
    parser.add_argument("--version", action="version", version=f"crosslens {version('crosslens')}")
    return parser


def command_parser() -> ArgumentParser:
    parser = _Parser(prog="crosslens")
    commands = parser.add_subparsers(dest="command")

    def command(
        name: str, function: str, description: str, *, json: bool = False, symbol: bool = True
    ) -> ArgumentParser:
        added = commands.add_parser(name, description=description)
        added.set_defaults(function=function)
        if json:
            added.add_argument("--json", action="store_true", help="print one JSON object on one line")
        if symbol:
            added.add_argument("--symbol", required=name == "fit", help="which symbol, if the file has several")
        return added

    run = command("run", "run:run", "Play each scenario to its end.", json=True)
    run.add_argument("files", nargs="+", metavar="FILE", help=_SCENARIO)

    export = command("export", "export:export", "Write a picture, a handout, a web page, a table or a feed.")
    export.add_argument("file", metavar="FILE", help=f"{_SCENARIO}; for .html also 'course', or a folder of lessons")
    export.add_argument("--at", metavar="TIME", help=f"{_TIME}; the end if left out")
    export.add_argument(
        "-o", "--output", required=True, metavar="OUT", help="ends in .png, .svg, .pdf, .html, .csv or .itch"
    )
    export.add_argument("--key", metavar="KEY.pdf", help="put a handout's answers in this file, not on its last pages")
    export.add_argument("--size", default="1600x900", metavar="WxH", help="of a picture (default: 1600x900)")
    export.add_argument("--theme", type=str.lower, choices=("dark", "light"), default="dark", help="of a picture")
    export.add_argument(
        "--table", type=str.lower, choices=("indicators", "orders", "log"), default="indicators", help="for .csv"
    )

    whatif = command("whatif", "whatif:whatif", "Show what more orders would do to the close.", json=True)
    whatif.add_argument("file", metavar="FILE", help=f"a market-data file, {_SCENARIO}")
    whatif.add_argument("orders", nargs="+", metavar="ORDER", help=_ORDER)
    whatif.add_argument("--at", required=True, metavar="TIME", help=_TIME)

    sweep = command("sweep", "sweep:sweep_order", "Show the close and the fill as one order varies.", json=True)
    sweep.add_argument("file", metavar="FILE", help=f"a market-data file, {_SCENARIO}")
    sweep.add_argument("order", metavar="ORDER", help=_ORDER)
    sweep.add_argument("--by", required=True, type=str.lower, choices=("size", "limit", "time"), help="what varies")
    sweep.add_argument("--at", required=True, metavar="TIME", help=_TIME)

    for reacting in (whatif, sweep):
        choice = reacting.add_mutually_exclusive_group()
        for flag, react, text in (
            ("--react", True, "give expected figures for a written scenario too"),
            ("--no-reaction", False, "give only the exact figures, in which nobody reacts"),
        ):
            choice.add_argument(flag, dest="react", action="store_const", const=react, help=text)

    for takes_rules in (run, export, whatif, sweep):
        takes_rules.add_argument("--rules", metavar="R", help="play under this rule set instead of the file's own")

    forecast = command("forecast", "forecast:forecast", "Estimate each close from the indicators so far.", json=True)
    forecast.add_argument("file", metavar="FILE", help=f"a market-data file, {_SCENARIO}")
    forecast.add_argument("--at", required=True, metavar="TIME", help=f"{_TIME}; nothing later is used")
    forecast.add_argument("--until", metavar="TIME", help="estimate the near price at this time, instead of the close")

    board = command("board", "board:board", "Rank every symbol's closing imbalance.", json=True, symbol=False)
    board.add_argument("file", metavar="FILE", help="a market-data file")
    board.add_argument("--at", required=True, metavar="TIME", help=f"{_TIME}; nothing later is used")
    board.add_argument("--top", type=int, metavar="N", help="only the N largest")
    board.add_argument("--all-listings", action="store_true", help="also show stocks that are not listed on Nasdaq")
    board.add_argument("-o", "--output", metavar="OUT", help="also write the table; ends in .csv")
    add_table_options(board)

    basket = command("basket", "basket:basket", "Estimate what a list of orders costs.", json=True, symbol=False)
    basket.add_argument("file", metavar="ORDERS", help="an order list (CSV, TSV, XLSX) with a Symbol column")
    basket.add_argument("--market", required=True, metavar="FILE", help="a market-data file with those symbols")
    basket.add_argument("--at", required=True, metavar="TIME", help=f"{_TIME}; when the orders go in")
    basket.add_argument("-o", "--output", metavar="OUT", help="also write the table; ends in .csv")

    for estimating in (whatif, sweep, basket):
        estimating.add_argument(
            "--no-hindsight", dest="hindsight", action="store_false", help="read nothing of the market data after --at"
        )
        estimating.add_argument(
            "--must-fill",
            nargs="?",
            const="",
            metavar="CHARGE",
            help="charge for unfilled shares: an assumed amount, or one such as 30bp or $57.40",
        )

    review = command("review", "review:review", "Estimate what fills in the cross cost.", json=True, symbol=False)
    review.add_argument("file", metavar="FILLS", help="a list of fills (CSV, TSV, XLSX), such as a broker's")
    review.add_argument("--market", required=True, metavar="FILE", help="the market data of that day")
    review.add_argument("-o", "--output", metavar="OUT", help="also write a page or a table; ends in .html or .csv")

    generate = command("generate", "generate:generate", "Write a realistic, seeded close.", symbol=False)
    generate.add_argument("--preset", default="typical", help="typical, rebalance, illiquid, etp or sub-dollar")
    generate.add_argument("--seed", type=int, default=1)
    generate.add_argument("--orders", type=int, metavar="N", help="how many orders (default: the preset's own)")
    generate.add_argument("--price", help="the first midpoint, such as 48.50")
    generate.add_argument("--spread", help="the width of the quote, such as 0.02")
    generate.add_argument("--paired", metavar="SHARES", help="how many cross at the close, such as 2m")
    generate.add_argument("--imbalance", metavar="SHARES", help="at 15:50; write a sell imbalance as --imbalance=-50k")
    generate.add_argument("-o", "--output", required=True, metavar="OUT", help="ends in .toml or .json")

    feed = command("feed", "feed:feed", "List a market-data file's symbols, or print one's indicators.", json=True)
    feed.add_argument(
        "file", metavar="FILE", help="ITCH 5.0, NOIView, pcap, Databento imbalance, Optiver or indicator CSV"
    )

    fit = command("fit", "feed:fit", "Write a scenario whose indicator at a time equals the published one.")
    fit.add_argument("file", metavar="FILE", help="a market-data file")
    fit.add_argument("--at", required=True, metavar="TIME", help=_TIME)
    fit.add_argument("-o", "--output", required=True, metavar="OUT", help="ends in .toml or .json")

    host = command("host", "host:host", "Run one round of a live class, with no window.")
    host.add_argument("file", metavar="FILE", help=_SCENARIO)
    host.add_argument("--game", type=str.lower, choices=("roles", "free"), default="roles", help="(default: roles)")
    host.add_argument("--bind", default="127.0.0.1", metavar="ADDRESS", help="where to listen (default: 127.0.0.1)")
    host.add_argument("--port", type=int, default=0, metavar="N", help="(default: 0, which takes a free one)")
    host.add_argument("--speed", type=float, default=1.0, metavar="X", help="times real time (default: 1)")
    host.add_argument("--start-with", type=int, default=1, metavar="N", help="seats that start the clock (default: 1)")
    host.add_argument("--bots", type=int, default=0, metavar="N", help="more seats, held by bots (default: 0)")
    host.add_argument("--seed", type=int, help="fixes the cards and tomorrow's price (default: a secret one)")
    host.add_argument("-o", "--output", required=True, metavar="ROUND", help="ends in .toml or .json")

    for reads_tables in (run, export, whatif, sweep, forecast, basket, review, feed, fit, host):
        add_table_options(reads_tables)
    for reads_two in (basket, review):
        add_table_options(reads_two, of="market")

    homework = command("homework", "homework:homework", "Give each student their own books to work out.", symbol=False)
    homework.add_argument("--students", required=True, metavar="ROSTER", help="CSV, XLSX, or one name a line")
    homework.add_argument(
        "--seed", type=int, metavar="N", help="needed for new homework; the same one gives the same books"
    )
    homework.add_argument("--steps", help="the step that decides each book (default: ABCDE)")
    homework.add_argument(
        "--add", action="store_true", help="add latecomers to the folder's homework, keeping all marks"
    )
    homework.add_argument("--replace", action="store_true", help="move the folder's earlier homework to a subfolder")
    homework.add_argument("-o", "--output", required=True, metavar="FOLDER", help="for the pages and the key")

    mark = command("mark", "homework:mark", "Mark the answers to a homework into a CSV.", symbol=False)
    mark.add_argument("folder", metavar="FOLDER", help="as written by 'crosslens homework'")
    mark.add_argument(
        "answers", nargs="+", metavar="ANSWERS", help="text, CSV, XLSX or saved mail, or a folder or zip of them"
    )
    mark.add_argument("--final", action="store_true", help="these answers replace what their students sent before")
    mark.add_argument("-o", "--output", metavar="OUT", help="ends in .csv (default: FOLDER/marks.csv)")

    command("doctor", "doctor:doctor", "Try what depends on this computer.", json=True, symbol=False)
    command("list", "run:list_built_ins", "List the built-in scenarios.", json=True, symbol=False)
    return parser

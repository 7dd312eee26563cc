"""A FIX log as a table, with a row for each order."""

import re
from collections.abc import Iterable

from crosslens.core.files.tables.delimited import NumberedRow

# The tags that an order list reads. Any other that a log has could not be named by a heading, so it is left out.
TAGS = {
    "35": "MsgType", "11": "ClOrdID", "55": "Symbol", "54": "Side", "38": "OrderQty", "40": "OrdType", "44": "Price",
    "59": "TimeInForce", "60": "TransactTime", "111": "MaxFloor", "167": "SecurityType", "15": "Currency",
    "39": "OrdStatus", "14": "CumQty", "18": "ExecInst", "110": "MinQty", "168": "EffectiveTime",
    "9355": "CrossTradeFlag",
}  # fmt: skip
MESSAGE = re.compile(r"(?<!\d)(?:8=FIXT?\.\d\.\d|35=\w\w?)(\x01|\^A|<SOH>|␁|[|;^, ]) ?\d+=")

_SESSION_TYPES = frozenset("012345A")
_ENDED = ("4", "8")  # Cancelled and rejected.


def fix_rows(lines: Iterable[str]) -> tuple[list[str], list[NumberedRow]]:
    """The header and the rows. Reports give an order its status, and settle a request to cancel it."""
    rows: dict[int, dict[str, str]] = {}
    by_id: dict[str, int] = {}
    for number, line in enumerate(lines, 1):
        if not (found := MESSAGE.search(line)):
            if "35=" in line:
                rows[number] = {"35": "damaged message"}
            continue
        pairs = (pair.strip().partition("=") for pair in line[found.start() :].split(found[1]))
        tags = {tag: value for tag, _, value in pairs}
        kind, name = tags.setdefault("35", "damaged message"), tags.get("11", "")
        tags.setdefault("60", tags.get("52", ""))
        if kind in _SESSION_TYPES or (tags.get("43") == "Y" and kind != "8" and name in by_id):
            continue
        if kind in ("8", "9") and "41" in tags and name in by_id and (kind == "9" or tags.get("39") in _ENDED):
            if rows[by_id[name]]["35"] in "FG":
                del rows[by_id.pop(name)]
            name = tags["41"]
        if kind == "8" and (order := by_id.get(name) or by_id.get(tags.get("41", ""))):
            rows[order] |= {tag: tags[tag] for tag in ("39", "14") if tag in tags}
        elif kind != "9":
            # A drop copy has only reports, and the one that accepts an order stands for it.
            rows[number] = tags | {"35": "D"} if kind == "8" and tags.get("39") in ("0", "A", "8") else tags
            by_id |= {name: number} if name else {}
    used = [tag for tag in TAGS if tag in ("54", "38", "40") or any(tag in tags for tags in rows.values())]
    return [TAGS[tag] for tag in used], [(number, [tags.get(tag, "") for tag in used]) for number, tags in rows.items()]

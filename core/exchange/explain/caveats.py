"""The mark on an explanation that is second-hand or a choice, and the words that explain it."""

from collections.abc import Iterable

from crosslens.core.exchange.model.certainty import Caveat, Caveats

MARK = "†"


def with_mark(text: str, caveats: Caveats) -> str:
    return f"{text} {MARK}" if caveats and text else text


def with_caveats(tip: str, caveats: Caveats) -> str:
    """A tooltip, with a paragraph for each thing that is uncertain."""
    return "\n\n".join(filter(None, (tip, *footnotes(caveats))))


def footnotes(caveats: Iterable[Caveat]) -> list[str]:
    """A sentence for each thing that is uncertain, once each."""
    return [f"{MARK} {each.certainty}: {each.text}" for each in dict.fromkeys(caveats)]

"""Building a self-contained HTML page. Text goes in only through the serializer, so it always stays text."""

import base64
import hashlib
from collections.abc import Iterable, Sequence
from importlib.resources import files
from xml.etree.ElementTree import Element, tostring

from crosslens.core.exchange.explain.glossary import AUCTION_TERMS, STEP_RULES, STEP_TITLES

PAGE_FORMAT = 1

Child = Element | str | None


def tag(name: str, /, *children: Child, **attributes: object) -> Element:
    """Make an element from `"p"` or `"p.class.other"`. In an attribute's name, `_` stands for `-`."""
    kind, *classes = name.split(".")
    element = Element(kind, {"class": " ".join(classes)} if classes else {})
    for key, value in attributes.items():
        element.set(key.replace("_", "-"), f"{value:.1f}" if isinstance(value, float) else str(value))
    for child in children:
        if isinstance(child, Element):
            element.append(child)
        elif child and len(element):
            element[-1].tail = (element[-1].tail or "") + child
        elif child:
            element.text = (element.text or "") + child
    return element


def table(caption: str, header: Sequence[str], rows: Iterable[tuple[str, Sequence[str]]], figures_from: int) -> Element:
    """Make a table from each row's class and cells. The columns from `figures_from` on are right-aligned."""

    def line(name: str, cell: str, texts: Sequence[str]) -> Element:
        return tag(name, *(tag(cell + ".figure" * (at >= figures_from), text) for at, text in enumerate(texts)))

    body = tag("tbody", *(line(f"tr.{role}", "td", cells) for role, cells in rows))
    return tag("table", tag("caption", caption), tag("thead", line("tr", "th", header)), body)


def document(title: str, *body: Child) -> bytes:
    """Wrap the body with the glossary, the style, the script and a policy under which nothing else loads or runs."""
    style, script = (
        files("crosslens.resources").joinpath("takehome", name).read_text("utf-8") for name in ("page.css", "page.js")
    )
    policy = f"default-src 'none'; style-src {_source(style)}; script-src {_source(script)}; form-action 'none'"
    main = tag("main", *body)
    # Saved answers are kept under this name, so that another page, or an edited one, starts afresh.
    main.set("data-page", hashlib.sha256(tostring(main)).hexdigest()[:16])
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", name="generator", content=f"crosslens page {PAGE_FORMAT}"),
        tag("title", title),
        tag("style", style),
    )
    page = tag("html", head, tag("body", main, _glossary(), tag("script", script, type="module")), lang="en")
    return f"<!doctype html>\n{tostring(page, encoding='unicode', method='html')}".encode(errors="replace")


def _glossary() -> Element:
    def listed(terms: Iterable[tuple[str, str]]) -> Element:
        return tag("dl", *(each for term, meaning in terms for each in (tag("dt", term), tag("dd", meaning))))

    steps = listed((f"Step {step}: {STEP_TITLES[step].lower()}", rule) for step, rule in STEP_RULES.items())
    terms = listed(sorted(AUCTION_TERMS.items(), key=lambda each: each[0].lower()))
    body = tag("div", tag("h2", "Words"), terms, tag("h2", "How the price is chosen"), steps, tabindex=0)
    return tag("details.glossary", tag("summary", "Glossary"), body)


def _source(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"

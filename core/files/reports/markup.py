"""Building a self-contained HTML page. Text goes in only through the serializer, so it always stays text."""

import base64
import hashlib
from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import Element, tostring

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


def html_page(title: str, style: str, *body: Child, script: str = "", generator: str = "crosslens") -> bytes:
    """Wrap the body with the style, any script, and a policy under which nothing else loads or runs."""
    scripts = _source(script) if script else "'none'"
    policy = f"default-src 'none'; style-src {_source(style)}; script-src {scripts}; form-action 'none'"
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", name="generator", content=generator),
        tag("title", title),
        tag("style", style),
    )
    page = tag("html", head, tag("body", *body, tag("script", script, type="module") if script else None), lang="en")
    return f"<!doctype html>\n{tostring(page, encoding='unicode', method='html')}".encode(errors="replace")


def _source(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"

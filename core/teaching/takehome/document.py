"""What every take-home page has round its body: the style, the script and the glossary."""

import hashlib
from collections.abc import Iterable
from importlib.resources import files
from xml.etree.ElementTree import Element, tostring

from crosslens.core.exchange.explain.glossary import AUCTION_TERMS, STEP_RULES, STEP_TITLES
from crosslens.core.files.reports.markup import Child, html_page, tag

PAGE_FORMAT = 1


def document(title: str, *body: Child) -> bytes:
    style, script = (
        files("crosslens.resources").joinpath("takehome", name).read_text("utf-8") for name in ("page.css", "page.js")
    )
    main = tag("main", *body)
    # Saved answers are kept under this name, so that another page, or an edited one, starts afresh.
    main.set("data-page", hashlib.sha256(tostring(main)).hexdigest()[:16])
    return html_page(title, style, main, _glossary(), script=script, generator=f"crosslens page {PAGE_FORMAT}")


def _glossary() -> Element:
    def listed(terms: Iterable[tuple[str, str]]) -> Element:
        return tag("dl", *(each for term, meaning in terms for each in (tag("dt", term), tag("dd", meaning))))

    steps = listed((f"Step {step}: {STEP_TITLES[step].lower()}", rule) for step, rule in STEP_RULES.items())
    terms = listed(sorted(AUCTION_TERMS.items(), key=lambda each: each[0].lower()))
    body = tag("div", tag("h2", "Words"), terms, tag("h2", "How the price is chosen"), steps, tabindex=0)
    return tag("details.glossary", tag("summary", "Glossary"), body)

"""The New Scenario and New Exercise dialogs."""

from collections.abc import Callable, Mapping
from functools import partial
from random import randrange

from crosslens.core.exchange.explain.glossary import STEP_TITLES
from crosslens.core.exchange.model.prices import format_price
from crosslens.core.exchange.model.scenario import Scenario
from crosslens.core.files.scenarios.fields import PRICE, SHARES, SHARES_OR_NONE, TEXT, WHOLE, read_table
from crosslens.core.market.simulation import PRESETS, generate
from crosslens.core.teaching.lessons.exercise import exercise
from crosslens.gui.widgets.basics import Choice
from crosslens.gui.widgets.form import Entry, FormDialog
from crosslens.gui.widgets.themed import Themed

_FIELDS = {
    "preset": TEXT, "price": PRICE, "spread": PRICE, "paired": SHARES, "imbalance": SHARES_OR_NONE, "side": TEXT,
    "orders": SHARES, "seed": WHOLE,
}  # fmt: skip


def new_scenario_dialog(parent: Themed, run: Callable[[Callable[[], Scenario], Mapping[str, str]], None]) -> FormDialog:
    """`run` is given the call that makes the scenario, to run it in the worker, and what was typed."""

    def create(texts: Mapping[str, str]) -> None:
        values = read_table(dict(texts), _FIELDS)
        if values.pop("side") == "sell" and "imbalance" in values:
            values["imbalance"] *= -1
        run(partial(generate, **values), texts)

    def show_preset() -> None:
        preset = PRESETS[dialog.form.values()["preset"]]
        dialog.explanation.setText(preset.summary)
        prices = {key: format_price(getattr(preset, key)) for key in ("price", "spread")}
        counts = {key: f"{abs(getattr(preset, key)):,}" for key in ("paired", "imbalance", "orders")}
        dialog.form.fill(prices | counts | {"side": "buy" if preset.imbalance >= 0 else "sell"})

    entries = [
        Entry("preset", "Kind of close", choices={preset.title: name for name, preset in PRESETS.items()}),
        Entry("price", "Price"),
        Entry("spread", "Spread"),
        Entry("paired", "Shares paired at the close"),
        Entry("imbalance", "Imbalance at 15:50"),
        Entry("side", "Its side", choices={"buy": "buy", "sell": "sell"}),
        Entry("orders", "Orders"),
        Entry("seed", "Seed", str(randrange(1, 1000))),
    ]
    dialog = FormDialog(parent, "New scenario", " ", entries, create, "Generate")
    presets = dialog.form.fields["preset"]
    assert isinstance(presets, Choice)
    presets.chosen.connect(show_preset)
    show_preset()
    return dialog


def new_exercise_dialog(parent: Themed, show: Callable[[Scenario], None]) -> FormDialog:
    def create(texts: Mapping[str, str]) -> None:
        show(exercise(**read_table(dict(texts), {"step": TEXT, "seed": WHOLE}, ("seed",))))

    steps = {f"{step}: {title}": step.value for step, title in STEP_TITLES.items()}
    entries = [Entry("step", "Decided by step", choices=steps), Entry("seed", "Seed", str(randrange(1, 1000)))]
    explanation = "A small book to work out by hand. The same seed always gives the same book."
    return FormDialog(parent, "New exercise", explanation, entries, create, "Create")

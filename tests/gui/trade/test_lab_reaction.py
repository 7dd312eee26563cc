import csv

import pytest

from crosslens.core.whatif.estimator import expect
from crosslens.core.whatif.must_fill import DEFAULT, Charge, cost_with_remainder
from crosslens.core.whatif.reports.expected import expected_report, rough_cost


@pytest.fixture
def user(start):
    user = start("typical-close")
    user.go_to("15:52")
    user.preview("buy 600k MOC")
    return user


def finished(user, name):
    user.choose(name)
    page = getattr(user.window.lab.pages, name)
    user.wait_for(lambda: page.result is not None and not page.running)
    return page


def test_order_types_charge_for_what_does_not_fill_only_if_it_must(user):
    page = finished(user, "types")
    moc, loc, _ = (each.expected for each in page.result)
    assert moc.fill_risk == 0 < loc.fill_risk
    assert loc.cost.mean < moc.cost.mean < cost_with_remainder(loc, DEFAULT).mean
    assert rough_cost(loc.cost.mean) in user.labels()
    user.session.assumptions.set_charge(Charge(basis_points=300))
    user.settle()
    assert rough_cost(cost_with_remainder(loc, Charge(basis_points=300)).mean) in user.labels()
    assert moc.close_without == loc.close_without


def test_the_exact_curve_does_not_set_a_sweeps_axis(user):
    charts = finished(user, "sweeps").expected
    top = charts.plots[0].ranges[1][1]
    assert max(charts.means[0].getData()[1].max(), charts.law.getData()[1].max()) < top < 100
    assert charts.exact[0].getData()[1].max() > 500


def test_an_answer_is_dimmed_while_another_is_worked_out(user):
    page = finished(user, "sweeps")
    dimming = page.findings.parentWidget().graphicsEffect()
    assert not dimming.isEnabled()
    user.sees.ticket.shares.setText("100k")
    assert dimming.isEnabled()
    user.wait_for(lambda: not dimming.isEnabled())
    assert page.result.order.shares == 100_000


def test_a_page_that_is_left_keeps_its_run(user):
    user.choose("sweeps")
    sweeps = user.window.lab.pages.sweeps
    assert sweeps.running
    kept = finished(user, "uncertainty").result
    assert sweeps.result is not None
    finished(user, "rules")
    assert finished(user, "uncertainty").result is kept


def test_a_pin_and_its_csv_hold_the_expected_figures(user, answers, tmp_path):
    user.click(user.sees.what_if.pin)
    pinned, result = user.window.lab.pages.pinned, user.window.lab.pages.last_pinned
    user.choose("pinned")
    answers.path = tmp_path / "pins.csv"
    user.click(pinned.export)
    (row,) = csv.DictReader(answers.path.read_text().splitlines())
    cost = expected_report(expect(user.session.scenario, result.expected.orders))["cost"]
    assert [row[f"expected_cost_dollars{end}"] for end in ("", "_low", "_high")] == list(cost.values())
    assert float(row["cost_vs_close_dollars"]) > float(cost["high"])

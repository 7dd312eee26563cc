from crosslens.core import api
from support.reviews import BOUGHT, SOLD, review_files
from support.user import cells


def test_fills_that_are_opened_are_reviewed_on_the_open_market_data_and_exported(start, answers, tmp_path):
    fills, market = review_files(tmp_path, BOUGHT, SOLD, "ABC,Buy,500,57.20,LMT,15:40:00,15:41:00")
    user = start()
    user.window.files.open(market)
    user.wait_for(lambda: user.window.feeds.market_file)
    user.window.files.open(fills)
    dialog = user.window.reviews.dialog
    user.wait_for(lambda: dialog.review)
    names = api.review(fills, market)["names"]
    assert [line[0] for line in cells(dialog.table)] == [*(name["symbol"] for name in names), "Set apart"]
    assert cells(dialog.total)[0][-1] == "$27,000"
    user.click_row(dialog.table, 1)
    assert [line[0] for line in cells(dialog.alternatives)] == [each["order"] for each in names[1]["alternatives"]]
    user.click_row(dialog.table, 2)
    assert dialog.set_apart.isVisible()
    assert cells(dialog.set_apart)[0][-1] == "It filled at 15:41, before the cross."
    answers.path = tmp_path / "review.html"
    user.click(dialog.export)
    assert dialog.headline.text() in answers.path.read_text("utf-8")


def test_a_review_asks_for_the_file_that_it_lacks(start, tmp_path):
    fills, market = review_files(tmp_path, BOUGHT)
    user = start()
    user.choose("review")
    dialog = user.dialog
    dialog.fills.setText(str(fills))
    user.click(dialog.run)
    assert (dialog.error.text(), dialog.export.isEnabled()) == ("Choose the market data first.", False)
    dialog.market.setText(str(market))
    user.click(dialog.run)
    user.wait_for(lambda: dialog.review)
    assert (dialog.error.text(), cells(dialog.table)[0][:4]) == ("", ["ABC", "buy 100,000", "20%", "$57.20"])

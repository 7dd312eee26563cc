import pytest

from crosslens.core.files.scenarios.file import load_scenario
from crosslens.core.market.simulation import generate
from support.command_line import crosslens


@pytest.mark.parametrize("ending", [".toml", ".json"])
def test_the_file_holds_the_generated_close(ending, tmp_path, capsys):
    path = tmp_path / f"close{ending}"
    status, out, err = crosslens(capsys, "generate", "--preset", "etp", "--seed", 7, "--orders", 60, "-o", path)
    assert (status, err) == (0, "")
    assert "60 orders" in out
    assert load_scenario(path) == generate("etp", 7, orders=60)


def test_prices_and_shares_are_read_as_people_write_them(tmp_path, capsys):
    options = ["--price", "$20", "--spread", "0.04", "--paired", "1.5m", "--imbalance=-50k"]
    assert crosslens(capsys, "generate", *options, "-o", tmp_path / "close.json")[0] == 0
    expected = generate(price=200_000, spread=400, paired=1_500_000, imbalance=-50_000)
    assert load_scenario(tmp_path / "close.json") == expected


@pytest.mark.parametrize(
    ("words", "name", "message"),
    [
        (["--preset", "busy"], "close.toml", "Use one of: typical, rebalance, illiquid, etp, sub-dollar"),
        (["--orders", "-5"], "close.toml", "orders must be from 4"),
        (["--seed", "abc"], "close.toml", "--seed"),
        (["--paired", "lots"], "close.toml", "--paired: 'lots' is not a number of shares"),
        (["--price", "0"], "close.toml", "--price: a price must be from"),
        ([], "close.csv", "must end in .toml or .json"),
        ([], "missing/close.toml", "not saved"),
    ],
)
def test_bad_input_writes_nothing(words, name, message, tmp_path, capsys):
    status, out, err = crosslens(capsys, "generate", *words, "-o", tmp_path / name)
    assert (status, out) == (2, "")
    assert message in err
    assert list(tmp_path.iterdir()) == []

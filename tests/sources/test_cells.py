"""Spellings of cells, codes for missing values, and steering without a schema file."""

import numpy as np
import pandas as pd
import pytest
from sources.linked_tables import attributes, cells, is_noted, shop

from relfci_asp import InputError, discover
from relfci_asp.cli import main
from relfci_asp.sources import Steering, load_tables

AGES = np.random.default_rng(0).integers(18, 60, 200).tolist()


def column(values, **steering):
    table = pd.DataFrame({"id": range(1, len(values) + 1), "x": values})
    dataset = load_tables(table, steering=Steering(**steering))
    return cells(dataset, "Table", "x"), dataset


@pytest.mark.parametrize("letters", ["FN", "TY", "YNF"])
def test_letters_that_are_no_opposites_stay_levels(letters):
    assert column(list(letters * 4))[0] == list(letters * 4)


@pytest.mark.parametrize("codes", [[-99], [999], [-9999, 9999], [997, 998, 999]])
def test_a_code_far_from_the_rest_is_empty_unless_declared_a_number(codes):
    read, dataset = column(AGES + codes * 2)
    assert read == AGES + [None] * 2 * len(codes)
    assert is_noted(dataset, str(codes[0]), "--type")
    assert column(AGES + codes * 2, types={"x": "number"})[0] == AGES + codes * 2


@pytest.mark.parametrize(
    "values", [[*range(100)] * 2, [*range(-9, 30)] * 2, [*AGES, 500, 500], [0, 99] * 30, [-1, 0, 1] * 30]
)
def test_a_value_that_only_looks_like_a_code_stays(values):
    assert column(values)[0] == values


def test_a_star_among_numbers_is_empty():
    assert column(["1.5", "*", "3", "*"])[0] == [1.5, None, 3, None]


def test_a_word_among_dates_is_empty():
    read, dataset = column([f"1970-01-{day:02}" for day in range(1, 21)] + ["TBD"])
    assert read == [*range(20), None]
    assert is_noted(dataset, "'TBD' among the dates")


@pytest.mark.parametrize(
    ("texts", "seconds"),
    [
        (["1:35.123", "0:59.5", "2:00"], [95.123, 59.5, 120]),
        (["101:00:01", "0:00:02.5"], [363_601, 2.5]),
        (["700102 00:00:00", "700101 12:00:00"], [86_400, 43_200]),
    ],
)
def test_durations_and_compact_dates(texts, seconds):
    assert np.multiply(column(texts)[0], 86_400) == pytest.approx(seconds)


def test_tables_drop_and_types():
    result = discover(shop(), tables=["customers", "ratings"], drop=["joined"], types={"ratings.stars": "category"})
    assert {each.name for each in result.schema.attributes} >= {"income", "plan", "active", "stars"}
    assert "products" not in result.schema.items and "joined" not in result.schema.items["customers"]
    assert load_tables(shop(), steering=Steering(types={"stars": "category"})).columns["ratings", "stars"].levels


def test_a_type_keeps_a_column_that_would_be_left_out_or_makes_it_an_entity():
    random = np.random.default_rng(0)
    table = pd.DataFrame({"user_id": random.integers(50, size=400), "ward": random.integers(12, size=400)})
    table["x"] = random.normal(size=400)
    dataset = load_tables(table, steering=Steering(types={"user_id": "number", "ward": "id"}))
    assert attributes(dataset) == {"Table.user_id", "Table.x"} and "ward" in dataset.schema.entities


@pytest.mark.parametrize(
    ("steering", "cause"),
    [
        ({"tables": ["custom"]}, "unknown table 'custom'; did you mean 'customers'"),
        ({"drop": ["incom"]}, "drop: unknown column 'incom'"),
        ({"types": {"incom": "number"}}, "types: unknown column 'incom'"),
        ({"types": {"income": "float"}}, "types: unknown type 'float'"),
        ({"types": {"plan": "number"}}, "column plan: holds no number"),
    ],
)
def test_bad_steering_is_named(steering, cause):
    with pytest.raises(InputError, match=cause):
        discover(shop(), **steering)


def test_the_flags_reach_the_schema(tmp_path, capsys):
    for name, frame in shop().items():
        frame.to_csv(tmp_path / f"{name}.csv", index=False)
    assert main(["schema", str(tmp_path), "--table", "customers", "--drop", "plan", "--type", "active=category"]) == 0
    written = capsys.readouterr().out
    assert 'active = "category"' in written and "plan" not in written and "products" not in written

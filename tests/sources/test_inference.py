"""Schemas inferred from names and values."""

import numpy as np
import pandas as pd
import pytest
from sources.linked_tables import attributes, cells, content, infer, is_noted, links, participants, shop

from relfci_asp.sources import load_tables


@pytest.fixture
def random():
    return np.random.default_rng(1)


def entity(random, rows, key="id", **columns):
    return pd.DataFrame({key: np.arange(rows) + 1, "x": random.normal(size=rows), **columns})


def test_a_link_table():
    dataset = infer(shop())
    assert participants(dataset, "ratings") == {
        ("customers", "customers", True),
        ("products", "products", True),
    }
    assert dataset.schema.items["ratings"] == ("stars",)


@pytest.mark.parametrize("column", ["company_id", "CompanyID", "companyid", "company", "parent_company_id"])
def test_a_foreign_key_by_name(column, random):
    keys = random.integers(1, 20, 60)
    dataset = infer({"companies": entity(random, 30), "staff": entity(random, 60, **{column: keys})})
    assert participants(dataset, "staff_companies") == {
        ("staff", "staff", False),
        ("companies", "companies", True),
    }
    assert links(dataset, "staff_companies", "staff", "companies") == list(enumerate(keys - 1))
    assert attributes(dataset) == {"companies.x", "staff.x"}


@pytest.mark.parametrize("column", ["age", "companies", "n_companies", "region_id", "is_manager", "mother_age"])
def test_small_numbers_are_not_a_foreign_key(column, random):
    dataset = infer(
        {"companies": entity(random, 30), "staff": entity(random, 60, **{column: random.integers(1, 9, 60)})}
    )
    assert not dataset.schema.relationships
    assert f"staff.{column}" in attributes(dataset)


def test_two_keys_into_one_table_by_their_values(random):
    codes = np.array([f"P{number}" for number in range(12)])
    trips = entity(random, 300, start=random.choice(codes, 300), end=random.choice(codes, 300))
    dataset = infer({"ports": pd.DataFrame({"code": codes, "depth": random.random(12)}), "trips": trips})
    assert set(dataset.schema.relationships) == {"trips_start", "trips_end"}
    assert np.sort(codes)[dataset.links["trips_end", "ports"]].tolist() == trips.end.tolist()


def test_a_table_that_refers_to_itself(random):
    bosses = [None, *random.integers(1, 6, 49)]
    dataset = infer({"staff": entity(random, 50, manager_id=bosses), "rooms": entity(random, 20)})
    assert participants(dataset, "staff_manager") == {("staff", "staff", False), ("manager", "staff", True)}
    assert links(dataset, "staff_manager", "staff", "manager") == [
        (row, boss - 1) for row, boss in enumerate(bosses) if boss
    ]


@pytest.mark.parametrize("ends", [("person_id", "friend_id"), ("source", "target"), ("a", "b"), ("id1", "id2")])
def test_a_link_table_within_one_entity(ends, random):
    pairs = pd.DataFrame(random.integers(1, 51, (200, 2)), columns=ends)
    dataset = infer({"people": entity(random, 50), "knows": pairs})
    roles = sorted(participants(dataset, "knows"))
    assert [each[1:] for each in roles] == [("people", True)] * 2
    assert links(dataset, "knows", *(each[0] for each in roles)) == sorted(
        set(map(tuple, pairs[sorted(ends)].to_numpy() - 1))
    )


def test_one_to_one(random):
    dataset = infer({"users": entity(random, 40, "user_id"), "profiles": entity(random, 30, "user_id")})
    assert participants(dataset, "profiles_users") == {
        ("profiles", "profiles", False),
        ("users", "users", False),
    }
    assert len(dataset.schema.relationships) == 1


def test_a_composite_key(random):
    days = pd.DataFrame(
        [(town, day) for town in "abc" for day in pd.date_range("2024-01-01", periods=20)],
        columns=["town", "day"],
    )
    rows = random.integers(0, 60, 200)
    sales = days.iloc[rows].assign(sale_id=range(200), amount=random.random(200), day=days.day.iloc[rows].astype(str))
    dataset = infer({"weather": days.assign(rain=random.random(60)), "sales": sales})
    assert dataset.links["sales_weather", "weather"].tolist() == rows.tolist()


def test_a_key_that_fits_two_tables_is_not_guessed(random):
    dataset = infer(
        {
            "a": entity(random, 30),
            "b": entity(random, 30),
            "c": entity(random, 300, owner_id=np.arange(300) % 30 + 1),
        }
    )
    assert is_noted(dataset, "c.owner_id fits a and b")
    assert not {"c_a", "c_b"} & set(dataset.schema.relationships)


def test_what_is_no_attribute(random):
    table = entity(
        random,
        200,
        line=random.permutation(200),
        remark=[f"said {number} things" for number in range(200)],
        colour=[f"shade {number % 70}" for number in range(200)],
        rare=[1.5, 2.5] + [None] * 198,
        session_id=random.permutation(200) * 7,
    )
    dataset = infer(table)
    assert attributes(dataset) == {"Table.x"}
    for column, cause in {
        "line": "row numbers",
        "remark": "free text",
        "colour": "all rare",
        "rare": "nearly empty",
        "session_id": "identifiers",
    }.items():
        assert is_noted(dataset, f"Table.{column}", cause)
    assert attributes(infer(table, columns=["Table.colour", "line"])) == {"Table.colour", "Table.line"}


def test_repeated_ids_imply_an_entity_with_its_own_columns(random):
    ids, height = random.integers(0, 60, 600), random.normal(size=60)
    dataset = infer(pd.DataFrame({"k": ids, "height": height[ids], "pulse": random.normal(size=600)}))
    assert attributes(dataset) == {"k.height", "Table.pulse"}
    assert cells(dataset, "k", "height") == height.tolist()


def test_a_rare_flag_does_not_make_a_measurement_an_id(random):
    mileage = random.integers(10, 60, 900)
    table = pd.DataFrame({"mileage": mileage, "electric": np.isin(mileage, [41, 55]), "y": random.random(900)})
    assert set(infer(table).schema.items) == {"Table"}


def test_duplicate_ids_merge_only_if_the_rows_agree(random):
    table = entity(random, 50)
    assert infer(pd.concat([table, table[:2]])).rows == {"Table": 50}
    dataset = infer(pd.concat([table, table[:2].assign(x=0.5)]))
    assert dataset.rows == {"Table": 52}
    assert is_noted(dataset, "Table.id is no key")


def test_unnamed_ids_show_in_their_effects(random):
    ids = random.integers(1, 201, 3000)
    dataset = infer(pd.DataFrame({"k": ids, "y": random.normal(size=201)[ids] + random.normal(size=3000)}))
    assert dataset.rows["k"] == 200


def test_one_implied_entity_for_ids_in_two_tables(random):
    calls = entity(random, 100, user_id=np.arange(100) % 20)
    sales = entity(random, 100, user_id=np.arange(100) % 20 + 10)
    dataset = infer({"calls": calls, "sales": sales})
    assert dataset.rows["user"] == 30
    assert dataset.links["sales_user", "user"].tolist() == sales.user_id.tolist()


def test_nested_ids_form_a_chain(random):
    classes = np.arange(600) % 60
    table = pd.DataFrame({"class_id": classes, "school_id": classes // 4, "score": random.normal(size=600)})
    dataset = infer(table.assign(funds=random.random(15)[classes // 4], noise=random.random(60)[classes]))
    assert attributes(dataset) == {"school.funds", "class.noise", "Table.score"}
    assert set(dataset.schema.relationships) == {"Table_class", "class_school"}
    assert links(dataset, "class_school", "class", "school") == [(each, each // 4) for each in range(60)]


@pytest.mark.parametrize("seed", range(10))
def test_whole_measurements_are_not_ids(seed):
    random = np.random.default_rng(seed)
    age, day, count = random.integers(0, 95, 4000), random.integers(1, 366, 4000), random.poisson(200, 4000)
    table = pd.DataFrame(
        {
            "age": age,
            "band": age // 10,
            "day": day,
            "weekday": day % 7,
            "count": count,
            "school": random.integers(6, 20, 4000),
        }
    )
    table["y"] = np.sin(day / 9) + age / 20 + count / 10 + random.normal(size=4000)
    assert set(load_tables(table).schema.items) == {"Table"}


def test_columns_with_the_same_values_do_not_tie_rows(random):
    table = pd.DataFrame({name: random.permutation(60) % 2 for name in "abc"})
    assert content(load_tables(table[::-1])) == content(load_tables(table))


@pytest.mark.parametrize("seed", range(5))
def test_order_and_names_do_not_matter(seed):
    random = np.random.default_rng(seed)
    tables = shop(seed)
    tables["visits"] = pd.DataFrame(
        {
            "customer_id": random.integers(1, 41, 300),
            "u": random.integers(0, 3, 300),
            "v": random.integers(0, 4, 300),
        }
    )
    shuffled = {
        name: frame.sample(frac=1, random_state=seed).sample(frac=1, axis=1, random_state=seed)
        for name, frame in reversed(tables.items())
    }
    dataset = load_tables(tables)
    assert content(load_tables(shuffled)) == content(dataset)
    shuffled["visits"] = shuffled["visits"].rename(columns={"u": "z"})
    assert cells(load_tables(shuffled), "visits", "z") == cells(dataset, "visits", "u")

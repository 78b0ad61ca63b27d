"""Small linked tables, and ways to look at a dataset."""

import tomllib

import numpy as np
import pandas as pd

from relfci_asp.documents import document_text
from relfci_asp.sources import describe_schema, load_tables


def shop(seed=0, customers=40, products=30, ratings=200):
    """Customers in regions, products, and a link table with an attribute."""
    random = np.random.default_rng(seed)
    pairs = random.choice(customers * products, ratings, replace=False)
    return {
        "customers": pd.DataFrame(
            {
                "customer_id": np.arange(customers) + 1,
                "income": random.normal(3000, 900, customers).round(2),
                "plan": random.choice(["basic", "plus", "première"], customers),
                "active": random.random(customers) < 0.5,
                "joined": pd.Timestamp("2020-01-01") + pd.to_timedelta(random.integers(0, 900, customers), "D"),
            }
        ),
        "products": pd.DataFrame(
            {
                "product_id": np.arange(products) + 1,
                "price": np.where(np.arange(products) % 9 == 4, np.nan, random.gamma(3, 9, products).round(2)),
            }
        ),
        "ratings": pd.DataFrame(
            {
                "customer_id": pairs // products + 1,
                "product_id": pairs % products + 1,
                "stars": random.integers(1, 6, ratings),
            }
        ),
    }


def content(dataset):
    """Everything but the notes, in a form that compares with ==."""
    return (
        {item: set(names) for item, names in dataset.schema.items.items()},
        {name: set(each.participants) for name, each in dataset.schema.relationships.items()},
        dict(dataset.rows),
        {str(attribute): cells(dataset, *attribute) for attribute in dataset.columns},
        {place: rows.tolist() for place, rows in dataset.links.items()},
    )


def cells(dataset, item, name):
    """A column as a list of numbers or labels, with None for an empty cell."""
    column = dataset.columns[item, name]
    return [
        None if np.isnan(value) else column.levels[int(value)] if column.levels else value
        for value in column.values.tolist()
    ]


def attributes(dataset):
    """Without the counts of related rows."""
    return {str(attribute) for attribute in dataset.schema.attributes if not attribute.name.startswith("number_of_")}


def infer(tables, **options):
    """The inferred dataset, once its schema file is seen to give the same."""
    dataset = load_tables(tables, **options)
    written = document_text(describe_schema(tables, **options)[0])
    assert content(load_tables(tables, tomllib.loads(written))) == content(dataset)
    return dataset


def participants(dataset, relationship):
    return {tuple(each) for each in dataset.schema.relationships[relationship].participants}


def links(dataset, relationship, *roles):
    return sorted(zip(*(dataset.links[relationship, role].tolist() for role in roles)))


def is_noted(dataset, *words):
    return any(all(word in note for word in words) for note in dataset.notes)

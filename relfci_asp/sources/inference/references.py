"""Finding foreign keys: those declared, else by names and by which values occur where."""

from itertools import combinations, permutations
from math import prod

import numpy as np

from relfci_asp.sources.columns import keys
from relfci_asp.sources.columns.cells import Cells, spread
from relfci_asp.sources.columns.table import Names, Reference, Table, lookup
from relfci_asp.sources.inference import names

Tables = dict[str, Table]
# The least share of a column's cells that must be keys of the target, by the evidence of its name.
_BY_VALUES, _BY_COLUMN_NAME, _BY_TABLE_NAME = range(3)
_LEAST_FOUND = (0.9, 0.5, 0.3)
_MOST_SHARED_COLUMNS = 8


def find_references(tables: Tables) -> tuple[list[Reference], list[str]]:
    """All foreign keys, and notes on the columns that fit several tables equally well."""
    found = [each for name in tables for each in _declared(name, tables)]
    declared = {(each.table, column) for each in found for column in each.columns}
    targets = [(name, column) for name, table in tables.items() for column in table if _is_key(name, table, column)]
    notes = [
        f"{name}.{' + '.join(each.columns)} refers to {each.target}, which is not used; --table adds it."
        for name, table in tables.items()
        for each in table.references
        if not lookup(each.target, tables)
    ]
    for name, table in tables.items():
        guesses = []
        for column in table:
            if (name, column) in declared or names.is_row_number(column) or not table[column].can_be_key:
                continue
            options = [Reference(name, (column,), target, (key,)) for target, key in targets]
            ranked = sorted(((merit, each) for each in options if (merit := _merit(each, tables))), reverse=True)
            if len(rivals := {each.target for merit, each in ranked if merit == ranked[0][0]}) > 1:
                notes.append(f"{name}.{column} fits {' and '.join(sorted(rivals))} alike, so it links to neither.")
            else:
                guesses += ranked[:1]
        for _, guess in sorted(guesses, reverse=True):
            if not any(_same_link(guess, each, tables) for each in found):
                found.append(guess)
    for name, target in permutations(tables, 2):
        if not any({each.table, each.target} == {name, target} for each in found):
            found += _composite(name, target, tables, found)
    return sorted(found), notes


def own_key(name: str, table: Table) -> Names:
    """The table's declared key, or the column whose name says that it is the key."""
    if table.primary_key:
        return table.primary_key
    named = [column for column in table if _is_named_key(name, column) and _is_key(name, table, column)]
    return (max(named, key=lambda column: (names.is_id(column), table[column].distinct)),) if named else ()


def is_row_count(cells: Cells) -> bool:
    """Whether the values are 0, 1, 2, ... or 1, 2, 3, ... in some order."""
    if not cells.is_whole or cells.filled < len(cells.values) or cells.values.min() not in (0, 1):
        return False
    return np.ptp(cells.values) + 1 == len(cells.values) == cells.distinct


def density(cells: Cells) -> float:
    """The share of the whole numbers between the least and the greatest value that occur."""
    levels = cells.coded[1]
    return len(levels) / (levels[-1] - levels[0] + 1)


def _declared(name: str, tables: Tables) -> list[Reference]:
    found = []
    for each in tables[name].references:
        if (target := lookup(each.target, tables)) and len(each.columns) == len(each.target_columns):
            own, other = map(tables[name].find, each.columns), map(tables[target].find, each.target_columns)
            found.append(Reference(name, tuple(own), target, tuple(other)))
    return [each for each in dict.fromkeys(found) if _share_found(each, tables) > 0]


def _is_named_key(table: str, column: str) -> bool:
    return (names.is_id(column) and not names.stem(column)) or names.is_named_after(column, table)


def _is_key(name: str, table: Table, column: str) -> bool:
    """Whether a column tells the rows apart, but for a few duplicates."""
    cells = table[column]
    if table.primary_key == (column,):
        return True
    if not cells.can_be_key or (cells.kind == "number" and names.is_row_number(column)):
        return False
    if _is_named_key(name, column):
        return cells.distinct >= min(0.8 * table.rows, max(table.rows - 1, 2))
    return cells.distinct >= 0.98 * table.rows or cells.distinct >= max(table.rows - 1, 10)


def _claim(name: str, table: Table, column: str) -> tuple[object, ...]:
    """Orders the tables that share a key: the first owns it, and the others refer to it."""
    cells = table[column]
    return (names.is_named_after(column, name), cells.distinct / table.rows, cells.distinct, len(table), name)


def _merit(reference: Reference, tables: Tables) -> tuple[object, ...]:
    """How well a column fits as a foreign key; empty if it does not."""
    name, (column,), target, (key,) = reference
    table, other = tables[name], tables[target]
    cells, held = table[column], other[key]
    is_main_key = own_key(target, other) == (key,) or names.is_id(key)
    is_unique = _is_key(name, table, column)
    if (name, column) == (target, key) or (
        is_unique and names.is_named_after(column, name) and not names.is_peer(column)
    ):
        return ()
    may_own = is_unique and not names.is_peer(column) and not names.is_named_after(column, target)
    if may_own and (name == target or _claim(name, table, column) > _claim(target, other, key)):
        return ()
    is_label = cells.kind == "text" or names.is_id(column) or names.is_numbering(column)
    if names.is_named_after(column, target, with_prefix=is_label) and (is_main_key or held.kind == "text"):
        evidence = _BY_TABLE_NAME
    elif names.squashed(column) == names.squashed(key):
        # Two tables that each number their own rows are not linked by that.
        is_bare = not names.stem(column) or (not names.is_id(column) and is_row_count(held))
        if is_unique and is_bare and held.kind == "number" and density(held) > 0.2:
            return ()
        evidence = _BY_COLUMN_NAME
    elif names.is_id(key) and names.stem(key) and names.squashed(column).endswith(names.squashed(key)):
        evidence = _BY_COLUMN_NAME
    elif _values_can_tell(reference, tables, is_main_key, is_unique):
        evidence = _BY_VALUES
    else:
        return ()
    share = _share_found(reference, tables)
    if share < _LEAST_FOUND[evidence]:
        return ()
    if evidence != _BY_VALUES:
        return (evidence, round(share, 1), is_main_key, _claim(target, other, key))
    is_kin = name == target or any(names.is_named_after(each, target) for each in table)
    return (evidence, round(share, 1), names.is_peer(column) and is_kin, is_main_key, -held.distinct)


def _values_can_tell(reference: Reference, tables: Tables, is_main_key: bool, is_unique: bool) -> bool:
    """Whether finding a column's values among a key's would be more than chance."""
    name, (column,), target, (key,) = reference
    table = tables[name]
    cells, held = table[column], tables[target][key]
    if "date" in (cells.kind, held.kind) or (is_unique and _is_named_key(name, column)):
        return False
    if cells.kind == held.kind == "text":
        return cells.distinct > 1 and (names.is_peer(column) or name != target or is_main_key)
    if not is_main_key or (is_row_count(cells) and not names.is_peer(column)):
        return False
    is_label = names.is_id(column) or names.is_peer(column) or names.is_end(column)
    if held.kind == "text":
        return is_label
    if cells.kind == "number" and density(held) < 0.2 and cells.distinct >= 10:
        return bool((keys.match_levels(cells, held) >= 0).mean() >= 0.9)
    # Keys 1 to n hold every small number, so the column must also reach nearly to n.
    reach = (keys.match_levels(cells, held).max() + 1) / held.distinct
    if names.is_peer(column) and (names.is_id(column) or cells.distinct > 2):
        return names.is_id(column) or reach > 0.1
    is_pair = cells.distinct >= 20 and sum(not names.is_row_number(each) for each in table) == 2
    is_pair = is_pair and name != target and all(each.is_whole for each in table.values())
    return (is_label or (is_pair and not own_key(name, table))) and reach >= 0.9 and cells.distinct > 2


def _distinct(table: Table, columns: Names) -> int:
    return keys.combination_count([cells.coded[0] for cells in table.parts(columns)])


def _share_found(reference: Reference, tables: Tables) -> float:
    foreign = tables[reference.table].parts(reference.columns)
    key = tables[reference.target].parts(reference.target_columns)
    if len(foreign) > 1:
        found = keys.find_rows(foreign, key) >= 0
    else:
        found = keys.match_levels(foreign[0], key[0]) >= 0
        if found.all() or not found.any():
            return float(found.any())
        found = spread(found, foreign[0].coded[0], False)
    return int(found.sum()) / max(int(keys.is_filled(foreign).sum()), 1)


def _same_link(one: Reference, other: Reference, tables: Tables) -> bool:
    """Whether two foreign keys pair the same rows, as a copied name beside an id does."""
    if (one.target, one.table) == (other.table, other.target) and one.table != one.target:
        other = Reference(other.target, other.target_columns, other.table, other.columns)
    if (one.table, one.target) != (other.table, other.target):
        return False
    table, target = tables[one.table], tables[one.target]
    first, second = (
        keys.find_rows(table.parts(each.columns), target.parts(each.target_columns)) for each in (one, other)
    )
    both = (first >= 0) & (second >= 0)
    return bool(both.any() and (first == second)[both].all())


def _composite(name: str, target: str, tables: Tables, found: list[Reference]) -> list[Reference]:
    """The fewest columns that both tables have and that tell the target's rows apart."""
    table, other = tables[name], tables[target]
    shared = {
        key: column
        for key in other
        if (column := lookup(key, table)) and not names.is_row_number(key)
        if other[key].can_be_key and table[column].can_be_key
        if other[key].distinct > 1 and not _is_key(target, other, key)
    }
    linked = {each.columns[0] for each in found if each.table == target}
    usable = sorted(shared, key=lambda key: (key not in linked, -other[key].distinct))[:_MOST_SHARED_COLUMNS]
    for size in (2, 3, 4):
        fitting = []
        for key in combinations(sorted(usable), size):
            if prod(other[part].distinct for part in key) < 0.98 * other.rows:
                continue
            distinct = _distinct(other, key)
            reference = Reference(name, tuple(shared[part] for part in key), target, key)
            if distinct < 0.98 * other.rows or (share := _share_found(reference, tables)) < 0.8:
                continue
            own = _distinct(table, reference.columns)
            if own >= 0.98 * table.rows and (linked.issuperset(key) or (own, len(table)) > (distinct, len(other))):
                continue  # two link tables side by side, or the target is the one that refers
            fitting.append((distinct, share, reference))
        if fitting:
            return [max(fitting)[2]]
    return []

"""A schema for tables that come without one."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from relfci_asp.errors import InputError
from relfci_asp.phrases import counted
from relfci_asp.relational.schema import Participant, Relationship, Schema
from relfci_asp.relational.variables import Attribute
from relfci_asp.sources.assembly.layout import Layout, Storage
from relfci_asp.sources.assembly.steering import Selection
from relfci_asp.sources.columns import keys
from relfci_asp.sources.columns.attributes import MAX_INFERRED_LEVELS, is_mostly_numbers, merge_case
from relfci_asp.sources.columns.catalog import Catalog
from relfci_asp.sources.columns.table import Names, Reference
from relfci_asp.sources.inference import implied, names
from relfci_asp.sources.inference.references import find_references, is_row_count, own_key

LEAST_FILLED = 0.05
_HOPELESS = ("empty", "constant", "row numbers")


def infer_layout(catalog: Catalog, selection: Selection) -> tuple[Layout, list[str], dict[Attribute, str]]:
    """The layout, notes on what was inferred, and why some columns are unfit to be attributes."""
    draft = _Draft(catalog, selection)
    draft.find_implied_entities()
    for name in draft.tables:
        draft.add_table(name)
    if not draft.entities:
        selection.check_all_taken()
        raise InputError(f"{catalog.place}: no column can be used. {' '.join(draft.notes)}")
    return draft.layout(), draft.notes, draft.unfit


class _Draft:
    def __init__(self, catalog: Catalog, selection: Selection) -> None:
        self.selection = selection
        offered = catalog.data_tables()
        self.tables = {name: table for name, table in offered.items() if table.rows and len(table)}
        if not self.tables:
            raise InputError(f"{catalog.place}: has no rows of data")
        self.references, self.notes = find_references(self.tables)
        self.notes += [f"Left out the table {name}: it has no rows." for name in offered if name not in self.tables]
        self.unfit: dict[Attribute, str] = {}
        self.storage: dict[str, Storage] = {}
        self.entities: dict[str, Names] = {}
        self.relationships: dict[str, Relationship] = {}
        self.key = {name: self._key(name) for name in self.tables}
        self.free = {name: self._free_columns(name) for name in self.tables}  # those that are not keys

    def layout(self) -> Layout:
        return Layout(
            Schema(dict(sorted(self.entities.items())), dict(sorted(self.relationships.items()))),
            self.storage,
        )

    def find_implied_entities(self) -> None:
        places: dict[object, list[tuple[str, str]]] = defaultdict(list)
        for name, table in self.tables.items():
            free = [
                column
                for column in self.free[name]
                if not self.selection.names(name, column) and not names.is_row_number(column)
                if not self.selection.type_of(column, name) and not self.selection.is_dropped(column, name)
                if not names.is_named_after(column, name) or not self._referrers(name)
            ]
            groups = [column for column in free if self.selection.is_id(name, column)]
            strata = (column for column in free if self.selection.is_group(name, column))
            groups += [column for column in strata if implied.is_too_fine_for_a_category(table[column])]
            for column in implied.id_columns(table, free, by_values=not self._referrers(name), known=groups):
                is_shared = names.stem(column) and (names.is_id(column) or names.is_thing(column))
                places[names.kind_of_thing(column) if is_shared else (name, column)].append((name, column))
                self.free[name].remove(column)
                free.remove(column)
            self.notes += [
                f"{name}.{column} is taken for a measurement, but it repeats and fixes {fixed}. "
                f"If it is an id, rename it {column}_id, so that the tests allow for the rows that share it."
                for column, fixed in implied.suspected_ids(table, [] if self._referrers(name) else free).items()
            ]
        # The coarsest entity goes first, so that a school's size is not given to its classes.
        for thing, columns in sorted(
            places.items(), key=lambda each: self.tables[each[1][0][0]][each[1][0][1]].distinct
        ):
            spelt = {names.without_id(column) for _, column in columns}
            self._add_implied(self._unused(spelt.pop() if len(spelt) == 1 else str(thing)), columns)

    def add_table(self, name: str) -> None:
        references = self._without_shortcuts(sorted(each for each in self.references if each.table == name))
        attributes = self._attributes(name, name, self.free[name])
        if self._is_link_table(name, references, attributes):
            self._add_relationship(name, references, attributes)
        elif attributes or references or self._referrers(name):
            self.entities[name] = attributes
            self.storage[name] = Storage(name, self.key[name], types=self._types(name, attributes))
            key = f"the key {' + '.join(self.key[name])}" if self.key[name] else "no key"
            self.notes.append(f"{name} is an entity of {counted(self.tables[name].rows, 'row')} with {key}.")
            targets = Counter(each.target for each in references)
            for each in references:
                is_plain = targets[each.target] == 1 and each.target != name
                label = each.target if is_plain else self._role(each)
                self._add_relationship(self._unused(f"{name}_{label}"), [each], (), holder=name)
        else:
            self.notes.append(f"Left out the table {name}: it has no attribute and no link.")

    def _without_shortcuts(self, references: list[Reference]) -> list[Reference]:
        """Where pupils sit in classes and classes in schools, the link to the school moves to the class."""
        ids = {
            each: self.tables[each.table][each.columns[0]]
            for each in references
            if each.target not in self.tables and self.storage[each.target].table == each.table
            if self.storage[each.target].key == each.columns
        }
        moved = set()
        for coarse, cells in ids.items():
            finer = [
                each for each in ids if ids[each].distinct > cells.distinct and implied.belongs_to(cells, ids[each])
            ]
            if finer:
                fine = min(finer, key=lambda each: ids[each].distinct)
                name = self._unused(f"{fine.target}_{coarse.target}")
                self._add_relationship(name, [fine, coarse], ())
                moved.add(coarse)
        return [each for each in references if each not in moved]

    def _referrers(self, name: str) -> list[Reference]:
        return [each for each in self.references if each.target == name]

    def _key(self, name: str) -> Names:
        table = self.tables[name]
        referred = Counter(each.target_columns for each in self._referrers(name))
        own = own_key(name, table)
        if referred and own not in referred:
            return max(referred, key=lambda key: (referred[key], key))
        if own and not referred and not table.primary_key and table[own[0]].distinct < table.rows:
            codes = table[own[0]].coded[0]
            columns = (cells for column, cells in table.items() if not is_row_count(cells))
            if not all(keys.is_function_of(cells.values, codes) for cells in columns):
                self.notes.append(f"{name}.{own[0]} is no key: rows that differ share a value.")
                return ()
        return own

    def _free_columns(self, name: str) -> list[str]:
        used = {*self.key[name]} if len(self.key[name]) == 1 or self._referrers(name) else set()
        used.update(column for each in self.references if each.table == name for column in each.columns)
        used.update(column for each in self._referrers(name) for column in each.target_columns)
        return [column for column in self.tables[name] if column not in used or self.selection.wants(name, column)]

    def _unused(self, wanted: str) -> str:
        taken = {name.casefold() for name in (*self.tables, *self.storage)}
        options = (wanted, *(f"{wanted}_{number}" for number in range(2, len(taken) + 3)))
        return next(name for name in options if name.casefold() not in taken)

    def _add_implied(self, entity: str, columns: list[tuple[str, str]]) -> None:
        def belonging(place: tuple[str, str]) -> list[str]:
            table = self.tables[place[0]]
            return [each for each in self.free[place[0]] if implied.belongs_to(table[each], table[place[1]])]

        name, key = max(columns, key=lambda place: len(belonging(place))) if columns[1:] else columns[0]
        moved = belonging((name, key))
        self.free[name] = [column for column in self.free[name] if column not in moved]
        self.references += [Reference(table, (column,), entity, (key,)) for table, column in columns]
        self.entities[entity] = attributes = self._attributes(entity, name, moved)
        self.storage[entity] = Storage(name, (key,), implied=True, types=self._types(name, attributes))
        self.key[entity] = (key,)
        ids = " and ".join(f"{table}.{column}" for table, column in columns)
        owned = f", with {', '.join(attributes)}" if attributes else ""
        self.notes.append(f"The repeated ids in {ids} imply an entity {entity}{owned}.")

    def _is_link_table(self, name: str, references: list[Reference], attributes: Names) -> bool:
        """Whether each row is just a combination of rows of other tables."""
        table = self.tables[name]
        if len(references) < 2 or self._referrers(name):
            return False
        is_own_thing = any(names.is_named_after(column, name) for column in self.key[name])
        if not attributes and (len(references) <= 3 or not is_own_thing) and not self.selection.is_partial:
            return True
        if is_own_thing or len(references) > 3:
            return False
        ends = [self._linked_rows(each) for each in references]
        share = 0.9 if all(each.target in self.tables for each in references) else 1
        return keys.combination_count(ends) >= share * table.rows or not self.free[name]

    def _linked_rows(self, reference: Reference) -> np.ndarray:
        foreign = self.tables[reference.table].parts(reference.columns)
        if reference.target not in self.tables:
            return keys.key_codes(foreign)
        return keys.find_rows(foreign, self.tables[reference.target].parts(reference.target_columns))

    def _role(self, reference: Reference) -> str:
        return "_".join(map(names.without_id, reference.columns))

    def _add_relationship(self, name: str, references: list[Reference], attributes: Names, holder: str = "") -> None:
        table = references[0].table
        places = Counter([holder, *(each.target for each in references)])
        participants = [Participant(holder, holder, False)] if holder else []
        stored = Storage(table, types=self._types(table, attributes))
        ends = [self._linked_rows(each) for each in references]
        # Duplicate rows of a link table say nothing about cardinality.
        complete = np.logical_and.reduce([end >= 0 for end in ends])
        count = int(complete.sum()) if holder else keys.combination_count(ends)
        for each, end in zip(references, ends):
            role = each.target if places[each.target] == 1 else self._role(each)
            while role in (other.role for other in participants):
                role += "_2"
            many = int(np.count_nonzero(np.bincount(end[complete]))) < count
            participants.append(Participant(role, each.target, many))
            stored = replace(stored, keys={**stored.keys, role: each.columns})
            if each.target_columns != self.key[each.target]:
                stored = replace(stored, references={**stored.references, role: each.target_columns})
        self.relationships[name] = Relationship(tuple(participants), attributes)
        self.storage[name] = stored
        linked = " and ".join(f"{each.entity} ({'many' if each.many else 'one'})" for each in participants)
        columns = " and ".join(" + ".join(each.columns) for each in references)
        self.notes.append(f"{name} is a relationship between {linked}, by {columns}.")

    def _attributes(self, item: str, name: str, columns: list[str]) -> Names:
        kept, unfit = [], defaultdict(list)
        for column in columns:
            if self.selection.take(column, item, name):
                is_wanted = self.selection.is_partial or self.selection.type_of(column, item, name)
                if not is_wanted and (cause := self._unfit(name, column)):
                    unfit[cause].append(f"{item}.{column}")
                    self.unfit[Attribute(item, column)] = cause
                else:
                    kept.append(column)
        self.notes += [
            f"Left out {', '.join(listed)}: {cause}." + (" --type keeps one." if cause not in _HOPELESS else "")
            for cause, listed in unfit.items()
        ]
        return tuple(kept)

    def _unfit(self, name: str, column: str) -> str:
        """Why a column is no attribute, if it is none."""
        table = self.tables[name]
        cells = table[column]
        if names.is_row_number(column) or (is_row_count(cells) and (table.rows >= 20 or column == "index")):
            return "row numbers"
        if cells.filled < LEAST_FILLED * table.rows:
            return "nearly empty" if cells.filled else "empty"
        if np.fmin.reduce(cells.values) == np.fmax.reduce(cells.values):
            return "constant"
        if cells.kind == "text" and cells.remark:
            return cells.remark
        is_numbered = names.is_named_after(column, name) and cells.is_whole and cells.distinct > 1000
        is_id = cells.can_be_key and (is_numbered or implied.is_named_id(column, cells))
        if is_id and cells.distinct >= min(implied.LEAST_GROUPS, cells.filled):
            return "identifiers"
        if self._types(name, (column,)) or (cells.kind == "text" and not is_mostly_numbers(cells)):
            levels = merge_case(cells).distinct if cells.distinct < 10 * MAX_INFERRED_LEVELS else cells.distinct
            if levels > max(cells.filled / 2, 2):
                return "names or free text"
            if levels > MAX_INFERRED_LEVELS:
                return f"a category with more than {MAX_INFERRED_LEVELS} levels"
        return ""

    def _types(self, name: str, columns: Names) -> dict[str, str]:
        """Whole numbers are codes for categories if their name says so."""
        table = self.tables[name]
        return {
            column: "category"
            for column in columns
            if names.is_category(column) or names.is_id(column) or self.selection.is_group(name, column)
            if table[column].is_whole
        }

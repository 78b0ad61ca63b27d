import random
from itertools import combinations, permutations

import networkx as nx
import pytest

from relfci_asp.errors import InputError
from relfci_asp.knowledge.tetrad import is_tetrad, tetrad_to_document
from relfci_asp.relational.schema import Schema

TABLE = Schema({"T": ("a", "b", "c")})
TWO = Schema({"A": ("x", "net pay"), "B": ("x", "y")})


def read(text, schema=TABLE):
    return tetrad_to_document("/knowledge\n" + text, schema)


@pytest.mark.parametrize("text", ["/knowledge\naddtemporal", "// mine\n\n  ForbidDirect \na b"])
def test_a_tetrad_file_is_known_by_its_opening(text):
    assert is_tetrad(text)


@pytest.mark.parametrize("text", ["", 'cause = ["T.a -> T.b"]', "# /knowledge\ntiers = []", '{"cause": []}'])
def test_our_own_files_are_not_taken_for_tetrad_s(text):
    assert not is_tetrad(text)


def test_tiers_and_required_edges_carry_over():
    text = "addtemporal\n\n10 c\n2  a\tB\n3\n\nforbiddirect\n\nrequiredirect\na c\n"
    assert read(text) == ({"cause": ["T.a -> T.c"], "tiers": [["T.a", "T.b"], ["T.c"]]}, [])


def test_a_forbidden_edge_that_leaves_a_chain_is_named_and_left_out():
    document, [note] = read("forbiddirect\na b")
    assert document == {}
    assert "T.a -> T.b" in note


@pytest.mark.parametrize("text", ["forbiddirect\n* a", "forbiddirect\nb a\nc a", "forbiddengroup\nb c\na"])
def test_forbidding_every_chain_denies_the_cause(text):
    assert read(text) == ({"not_cause": ["T.b -> T.a", "T.c -> T.a"]}, [])


def test_a_required_edge_is_an_exception_and_reopens_chains():
    assert read("forbiddirect\n* a\nrequiredirect\nb a")[0] == {"cause": ["T.b -> T.a"]}


def test_forbidding_both_ways_removes_the_edge_and_sets_no_mark():
    document, [note] = read("forbiddirect\na b\nb a")
    assert document == {"no_edge": ["T.a - T.b"]}
    assert "hidden common cause" in note


def test_the_flags_of_tiers():
    document, _ = read("addtemporal\n1* a b\n2 c")
    assert (document["no_edge"], document["not_cause"]) == (["T.a - T.b"], ["T.a -> T.b", "T.b -> T.a"])
    document, _ = read("addtemporal\n1- a\n2 b\n3 c")
    assert document == {"no_edge": ["T.a - T.c"], "tiers": [["T.a"], ["T.b"], ["T.c"]]}


def test_tiers_that_leave_attributes_out_are_noted():
    assert "no tier (T.c)" in read("addtemporal\n1 a\n2 b")[1][0]


def test_a_further_tier_structure_forbids_edges():
    assert read("tierstructure Waves\n1 a\n2 b c")[0] == {"not_cause": ["T.b -> T.a", "T.c -> T.a"]}


def test_forbidding_one_path_says_nothing_of_the_attribute():
    document, notes = read("forbiddirect\nA/B.y A.x\nA.x B.y", TWO)
    assert document == {}
    assert "one path" in notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "/knowledge\nrequiredirect\nA.net%20pay B.y",
        "/knowledge\nrequiredirect\nnet.pay y",
        '/knowledge\nrequiredirect\n"net pay" y',
        "/knowledge comma\nrequiredirect\nnet pay , B.y",
        "requiredgroup\nA.n*\nY",
    ],
)
def test_the_spellings_of_a_name(text):
    assert tetrad_to_document(text, TWO) == ({"cause": ["A.net pay -> B.y"]}, [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A.x B.y", "line 2: expected a section"),
        ("requiredirect\nx y", "line 3: 'x' could be A.x or B.x"),
        ("requiredirect\nA.x B.yy", "line 3: unknown attribute 'B.yy'; did you mean 'B.y'"),
        ("requiredirect\nC* y", "line 3: unknown attribute"),
        ("requiredirect\ny y", "line 3: .* no attribute causes itself"),
        ("forbiddirect\ny", "line 3: expected two names"),
        ("forbiddengroup\ny", "line 3: a group needs"),
        ("addtemporal\nfirst y", "line 3: expected a tier's number"),
        ("addtemporal\n1 y\n2 B.*", "line 4: B.y is already in tier 1"),
    ],
)
def test_a_fault_is_named_with_its_line(text, message):
    with pytest.raises(InputError, match=message):
        read(text, TWO)


@pytest.mark.parametrize("seed", range(20))
def test_a_cause_is_denied_just_where_no_allowed_graph_has_it(seed):
    forbidden = random.Random(seed).sample(list(permutations("abcd", 2)), 7)
    possible = set()
    for order in permutations("abcd"):
        fullest = nx.DiGraph([link for link in combinations(order, 2) if link not in forbidden])
        possible |= set(nx.transitive_closure_dag(fullest).edges)
    document, _ = read("forbiddirect\n" + "\n".join(map(" ".join, forbidden)), Schema({"T": tuple("abcd")}))
    assert set(document.get("not_cause", [])) == {f"T.{a} -> T.{b}" for a, b in set(forbidden) - possible}

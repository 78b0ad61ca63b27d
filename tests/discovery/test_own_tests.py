"""A user's own test, which also lets these tests feed the search any answers."""

import pytest
from cases import SOCIAL, one_table, short

from relfci_asp import InputError, discover, independence_test, read_model
from relfci_asp.engine import orientation

PATH = {"entities": {"T": list("abcd")}}


def scripted(separations):
    """Answers with the listed p-value for `"ac|b"`, and otherwise with a p-value of 1e-6."""

    def test(x, y, given):
        pair, conditions = sorted((x[-1], y[-1])), sorted(each[-1] for each in given)
        return separations.get(f"{''.join(pair)}|{''.join(conditions)}", 1e-6)

    return test


def test_a_function_that_only_answers_questions_gives_the_oracles_result():
    model = read_model(SOCIAL)
    asked = []

    def test(x, y, given):
        asked.append((x, y, given))
        return independence_test(model, x, y, given).independent

    assert discover(model.observed_schema, test=test).edges == discover(model).edges
    assert len(asked) == len(set(asked))
    assert not any("Frequency" in variable for x, y, given in asked for variable in (x, y, *given))


def test_a_test_can_take_whole_batches():
    def test(x, y, given):
        raise AssertionError("asked one query at a time")

    sizes = []
    test.batch = lambda queries: sizes.append(len(queries)) or [False] * len(queries)
    assert len(discover(PATH, test=test).edges) == 6
    assert sizes == [12, 24, 12]


def test_depth_bounds_the_separating_sets():
    model = one_table("ab ac bd cd")
    assert len(discover(model, depth=1).edges) == 5
    assert len(discover(model, depth=2).edges) == 4


def test_an_edge_that_fails_the_check_of_its_triple_is_removed():
    # Only RFCI's check tries {d} on b and c: by then d is a neighbour of neither.
    test = scripted({"bd|": 0.5, "cd|": 0.5, "ac|d": 0.5, "bc|d": 0.5})
    assert not any({"b", "c"} <= set(edge) for edge in short(discover(PATH, test=test)))


def opposed(left, right):
    """a -> b <- u and y -> c <- z, with b and c non-colliders on the edge between them: b --> c and c --> b."""
    far = dict.fromkeys(("ay|", "az|", "uy|", "uz|", "au|", "yz|"), 0.5)
    blocked = {"ac|b": 0.5, "cu|b": 0.5, "by|c": 0.5, "bz|c": 0.5}
    flips = {"ac|": left, "cu|": left, "by|": right, "bz|": right, "au|b": 1e-99, "yz|c": 1e-99}
    return {"entities": {"T": list("abcuyz")}}, scripted(far | blocked | flips)


def test_the_heavier_evidence_wins_and_the_rest_is_listed():
    schema, test = opposed(1e-12, 1e-5)
    result = discover(schema, test=test)
    assert "b --> c" in short(result)
    assert {(each.kind, each.left[-1] + each.right[-1]) for each in result.conflicts} <= {
        ("overruled", pair) for pair in ("by", "yb", "bz", "zb")
    }
    assert len(result.conflicts) == 2
    schema, test = opposed(1e-5, 1e-12)
    assert "c --> b" in short(discover(schema, test=test))


def test_equally_heavy_evidence_leaves_circles():
    schema, test = opposed(1e-6, 1e-6)
    result = discover(schema, test=test)
    assert "b o-o c" in short(result)
    assert result.conflicts and not result.required


def test_an_oracle_that_contradicts_itself_leaves_the_disputed_ends_open():
    schema, test = opposed(1e-12, 1e-5)
    result = discover(schema, test=lambda *query: test(*query) > 0.01)
    assert "b o-o c" in short(result)
    assert {("[T].b", "[T].c"), ("[T].c", "[T].b")} <= {(each.left, each.right) for each in result.conflicts}


def test_when_time_runs_out_the_lightest_findings_go(monkeypatch):
    monkeypatch.setattr(orientation.solver, "overruled_by_some_optimum", lambda program, seconds: None)
    schema, test = opposed(1e-12, 1e-5)
    result = discover(schema, test=test)
    assert "b --> c" in short(result)
    assert "too many to settle" in result.notes[0]


def test_an_undecided_test_removes_no_edge_and_sets_no_mark():
    result = discover(PATH, test=lambda x, y, given: None)
    assert [(edge.mark, edge.tested) for edge in result.edges] == [("o-o", False)] * 6
    assert "Not tested" in result.render()


def test_an_answer_that_is_no_p_value_is_refused():
    with pytest.raises(InputError, match=r"returned 7 for \[T\]\.a"):
        discover(PATH, test=lambda x, y, given: 7)

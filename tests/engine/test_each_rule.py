"""Each rule alone, on facts written by hand: once where it fires, and once where it must not."""

from functools import partial

import pytest

from relfci_asp.engine import solver
from relfci_asp.engine.rules import load_rules

SUPPORT = ("marks", "evidence", "propagation", "chains")


def derive(rule, edges, opens="", blocks="", extra="", classes=None, also=()):
    """The marks that a rule adds to edges such as `a o-> b`. `opens` and `blocks` hold triples such as `abc`.

    The end `ab` lies at a on the edge to b. Each variable is canonical, and is its own class unless `classes` says so.
    """
    facts, given = [extra], set()
    for one, mark, other in (edge.split() for edge in edges.split(", ")):
        for near, far, sign in ((one, other, mark[0]), (other, one, mark[2])):
            end = near + far
            facts.append(f"end({end}). opposite({end}, {far}{near}). edge({near}, {far}, {end}). canonical({near}).")
            facts.append(f"attribute_of({end}, {(classes or {}).get(near, near)}). local({end}).")
            if sign != "o":
                given.add(("tail" if sign == "-" else "arrow", end))
    facts += [f"{kind}({end}, given)." for kind, end in given]
    for kind, triples in (("opens", opens), ("blocks", blocks)):
        facts += [f"{kind}({triple}, {', '.join(triple)})." for triple in triples.split()]
    rules = "".join(f"#program base.\n{load_rules().file(name).text}" for name in {rule, *SUPPORT, *also})
    atoms = solver.consequences("\n".join(facts) + rules)
    found = {(atom[0], atom[1][0]) for atom in atoms if len(atom) == 3 and atom[2] == (rule,)}
    return {f"{kind} {end}" for kind, end in found - given}


def test_cd():
    assert derive("cd", "a o-o b, b o-o c", opens="abc") == {"arrow ba", "arrow bc"}
    assert not derive("cd", "a o-o b, b o-o c", blocks="abc")
    assert not derive("cd", "a o-o b, b o-o c")  # no edge between a and c is no evidence


def test_rbo():
    twins = {"c": "a"}
    assert derive("rbo", "a o-o b, b o-o c", opens="abc", classes=twins) == {"arrow ba", "arrow bc"}
    assert derive("rbo", "a o-o b, b o-o c", blocks="abc", classes=twins) == {"arrow ab", "arrow cb"}
    assert "tail ba" in derive("rbo", "a o-o b", blocks="abc", extra="edge(b, c, ba).", classes=twins)
    assert not derive("rbo", "a o-o b, b o-o c", blocks="abc")


def test_knc():
    assert derive("knc", "a o-> b, b o-o c", blocks="abc") == {"tail bc", "arrow cb"}
    assert not derive("knc", "a <-o b, b o-o c", blocks="abc")
    assert not derive("knc", "a o-> b, b o-o c")


def test_ca():
    assert derive("ca", "a --> b, b o-> c, a o-o c") == {"arrow ca"}
    assert derive("ca", "a o-> b, b --> c, a o-o c") == {"arrow ca"}
    assert not derive("ca", "a o-> b, b o-> c, a o-o c")


def test_mr3():
    kite = "a o-> b, c o-> b, a o-o t, t o-o c, t o-o b"
    assert derive("mr3", kite, blocks="atc") == {"arrow bt"}
    assert not derive("mr3", kite, opens="atc")


def test_r4():
    path, checked = "t o-> a, a --> c, a <-o b, b o-o c", "checked(t, b, c)."
    assert derive("r4", path, blocks="tac tbc", extra=checked) == {"tail bc", "arrow cb"}
    assert derive("r4", path, blocks="tac", opens="tbc", extra=checked) == {"arrow bc", "arrow cb", "arrow ba"}
    assert not derive("r4", path, blocks="tac tbc")  # the path's edges were not checked
    assert not derive("r4", path.replace("a --> c", "a o-> c"), blocks="tac tbc", extra=checked)


def test_r4_follows_a_longer_path():
    path = "t o-> v, v --> c, v <-> a, a --> c, a <-o b, b o-o c"
    assert "tail bc" in derive("r4", path, blocks="tvc tac tbc", extra="checked(t, b, c).")


def test_r5():
    ring, triples = "a o-o b, b o-o c, c o-o d, d o-o a", "abc bcd cda dab"
    assert len(derive("r5", ring, blocks=triples, extra="selection_bias.")) == 8
    assert not derive("r5", ring, blocks="abc bcd cda", extra="selection_bias.")
    assert not derive("r5", ring, blocks=triples)


def test_r6():
    assert derive("r6", "a --- b, b o-o c", extra="selection_bias.") == {"tail bc"}
    assert not derive("r6", "a --o b, b o-o c", extra="selection_bias.")
    assert not derive("r6", "a --- b, b o-o c")


def test_r7():
    assert derive("r7", "a --o b, b o-o c", blocks="abc", extra="selection_bias.") == {"tail bc"}
    assert not derive("r7", "a --o b, b o-o c", extra="selection_bias.")
    assert not derive("r7", "a --o b, b o-o c", blocks="abc")


def test_r8():
    assert derive("r8", "a --> b, b --> c, a o-> c") == {"tail ac"}
    assert not derive("r8", "a o-> b, b --> c, a o-> c")


def test_r9():
    ring = "a o-> c, a o-o b, b o-o t, t o-> c"
    assert "tail ac" in derive("r9", ring, blocks="cab abt btc")
    assert not derive("r9", ring, blocks="cab btc", opens="abt")


def test_r10():
    fan = "a o-> c, b --> c, t --> c, a o-o b, a o-o t"
    assert derive("r10", fan, blocks="bat") == {"tail ac"}
    assert not derive("r10", fan + ", b o-o t")
    assert not derive("r10", fan.replace("t --> c", "t o-> c"), blocks="bat")


def test_acyclicity():
    assert derive("acyclicity", "a --o b, b --o c, x o-o y", classes={"x": "a", "y": "c"}) == {
        "arrow ba",
        "arrow cb",
        "arrow yx",
    }
    assert derive("acyclicity", "a o-o b", classes={"b": "a"}) == {"arrow ab", "arrow ba"}
    assert not derive("acyclicity", "a o-> b, b o-> c, a o-o c")
    assert not derive("acyclicity", "a --o b", extra="selection_bias.")


def test_separator():
    def arrows(edges):
        return derive(
            "acyclicity", edges, blocks="abc", classes={"x": "b", "y": "c", "p": "a", "q": "b"}, also=["separator"]
        )

    assert "arrow yx" in arrows("a o-o u, b o-o v, c o-o w, p --> q, x o-o y")
    assert not arrows("a o-o u, b o-o v, c o-o w, p o-> q, x o-o y")


def test_sufficiency():
    assert derive("sufficiency", "a o-> b", extra="no_latents.") == {"tail ab"}
    assert not derive("sufficiency", "a o-> b")


def test_knowledge():
    def marks(facts):
        return derive("knowledge", "a o-o b", extra=facts, also=["acyclicity"])

    assert marks("known_cause(a, b).") == {"tail ab", "arrow ba"}
    assert marks("known_not_cause(b, a).") == marks("tier(a, 1). tier(b, 2).") == {"arrow ba"}
    assert not marks("tier(a, 1). tier(b, 1).")


@pytest.mark.parametrize("rivalry", ["edge(b, c, xy).", "overlap(bc, xy)."])
def test_propagation_withholds_a_tail_that_another_dependency_could_explain(rivalry):
    assert "tail bc" not in derive("knc", "a o-> b, b o-o c, x o-o y", blocks="abc", extra=rivalry)
    assert "tail bc" in derive("knc", "a o-> b, b o-o c, x <-o y", blocks="abc", extra=rivalry)


def test_propagation_carries_a_mark_to_another_perspective():
    elsewhere = "edge(q, p, ba)."  # the dependency beneath a - b also lies beneath p - q
    assert derive("knc", "a o-> b, q o-o r", blocks="pqr", extra=elsewhere) == {"tail qr", "arrow rq"}
    assert not derive("knc", "a o-> b, q o-o r", blocks="pqr", extra="edge(q, p, ab).")


def test_consistency():
    chain = "a --> b, b --> c, c --> d, "
    assert derive("consistency", chain + "a <-> d") == {"tail ad"}
    assert not derive("consistency", chain + "a o-> d")


def test_exogenous():
    rule = partial(derive, "exogenous", "a o-o b, a o-o c", also=["acyclicity"])
    assert rule(extra="exogenous(a).") == {"tail ab", "arrow ba", "tail ac", "arrow ca"}
    assert rule(extra="exogenous(a, group). dependent_within(ab).") == {"tail ab"}

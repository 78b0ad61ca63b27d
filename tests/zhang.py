"""Zhang's (2008) complete PAG of one DAG, by brute force: every subset is tried and every path is listed."""

from itertools import combinations, pairwise, permutations

import networkx as nx

ARROW, TAIL, CIRCLE = "arrow", "tail", "circle"


def zhang_pag(arcs, latent, selection):
    """The mark at b on the edge from a, for each ordered pair (a, b) with an edge."""
    dag = nx.DiGraph(map(tuple, arcs))
    observed = sorted(set(dag) - {*latent, *selection})
    separating, graph = {}, nx.empty_graph(observed)
    for a, b in combinations(observed, 2):
        others = [each for each in observed if each not in (a, b)]
        subsets = (set(each) for size in range(len(others) + 1) for each in combinations(others, size))
        found = next((each for each in subsets if nx.is_d_separator(dag, a, b, each | {*selection})), None)
        if found is None:
            graph.add_edge(a, b)
        separating[a, b] = separating[b, a] = found
    at = {pair: CIRCLE for edge in graph.edges for pair in (edge, edge[::-1])}
    triples = [(a, b, c) for b in graph for a, c in permutations(graph[b], 2)]
    for a, b, c in triples:
        if (a, c) not in at and b not in separating[a, c]:
            at[a, b] = ARROW
    paths = [path for a, b in permutations(observed, 2) for path in nx.all_simple_paths(graph, a, b)]
    for rules in ((_local_arrows, _r4), (_r5,), (_r6_r7,), (_r8, _r9_r10)):
        while change := next((each for rule in rules for each in rule(at, triples, paths, separating)), None):
            at.update(change)
    return at


def _directed(at, a, b):
    return at.get((a, b)) == ARROW and at[b, a] == TAIL


def _uncovered(at, path):
    return all((a, c) not in at for a, c in zip(path, path[2:]))


def _local_arrows(at, triples, paths, separating):
    for a, b, c in triples:
        if (a, c) not in at and at[a, b] == ARROW and at[c, b] == CIRCLE:
            yield {(c, b): TAIL, (b, c): ARROW}
        if at.get((a, c)) == CIRCLE and at[a, b] == at[b, c] == ARROW and TAIL in (at[b, a], at[c, b]):
            yield {(a, c): ARROW}
        if (a, c) not in at and at[a, b] == at[c, b] == ARROW:
            for theta in {each for each, end in at if end == b}:
                if at.get((a, theta)) == at.get((c, theta)) == at[theta, b] == CIRCLE:
                    yield {(theta, b): ARROW}


def _r4(at, triples, paths, separating):
    for theta, *colliders, b, c in (path for path in paths if len(path) > 3):
        path = [theta, *colliders, b]
        inner = zip(path, colliders, path[2:])
        discriminates = all(at[u, v] == at[w, v] == ARROW and _directed(at, v, c) for u, v, w in inner)
        if discriminates and (theta, c) not in at and at[c, b] == CIRCLE:
            if b in separating[theta, c]:
                yield {(c, b): TAIL, (b, c): ARROW}
            else:
                yield {(c, b): ARROW, (b, c): ARROW, (colliders[-1], b): ARROW}


def _r5(at, triples, paths, separating):
    for path in paths:
        ring = [*path, *path[:2]]
        ends = [pair for edge in pairwise(ring) for pair in (edge, edge[::-1])]
        if len(path) > 3 and all(at.get(end) == CIRCLE for end in ends) and _uncovered(at, ring):
            yield dict.fromkeys(ends, TAIL)


def _r6_r7(at, triples, paths, separating):
    for a, b, c in triples:
        if at[c, b] == CIRCLE and at[b, a] == TAIL and (at[a, b] == TAIL or (at[a, b] == CIRCLE and (a, c) not in at)):
            yield {(c, b): TAIL}


def _r8(at, triples, paths, separating):
    for a, b, c in triples:
        if at.get((a, c)) == ARROW and at[c, a] == CIRCLE and at[b, a] == TAIL != at[a, b] and _directed(at, b, c):
            yield {(c, a): TAIL}


def _r9_r10(at, triples, paths, separating):
    onward = [
        path
        for path in paths
        if _uncovered(at, path) and all(at[v, u] != ARROW and at[u, v] != TAIL for u, v in pairwise(path))
    ]
    for a, c in [(a, c) for a, c in at if at[a, c] == ARROW and at[c, a] == CIRCLE]:
        from_a = [path for path in onward if path[0] == a]
        to_parents = [path for path in from_a if _directed(at, path[-1], c)]
        if any(path[-1] == c and len(path) > 3 and (path[1], c) not in at for path in from_a) or any(
            one[-1] != other[-1] and one[1] != other[1] and (one[1], other[1]) not in at
            for one, other in combinations(to_parents, 2)
        ):
            yield {(c, a): TAIL}

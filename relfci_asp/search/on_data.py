"""The steps that data take between the first tests and the triples."""

from collections.abc import Collection

from relfci_asp.independence.protocol import TableTest
from relfci_asp.relational.variables import Attribute, Path, Variable, canonical
from relfci_asp.search.adjacencies import Adjacencies
from relfci_asp.search.effort import Effort
from relfci_asp.search.exclusions import Exclusions
from relfci_asp.search.flips import FlipEvidence
from relfci_asp.search.minimal import without
from relfci_asp.search.odds import fitted_effects
from relfci_asp.search.outcome import Search
from relfci_asp.search.restoring import restore_edges, watch_scored_edges
from relfci_asp.search.separating import SeparatingSearch
from relfci_asp.search.tester import Tester
from relfci_asp.search.weighed import WeighedEvidence

_FEWEST_IN_A_GROUP = 3
_CLOSE, _CROWD = 0.2, 20  # a correlation, and so many attributes


def search_data(
    graph: Adjacencies, tester: Tester, separating: SeparatingSearch, excluded: Exclusions, effort: Effort
) -> Search:
    """Separate and check the edges, and take the score's opinion where the test has the rows to give one."""
    if not isinstance(tester.test, TableTest):
        separating.conditionally(effort)
        flips = FlipEvidence(graph, tester, effort)
        flips.check_edges()
        return Search(graph, tester, excluded, flips, on_data=True)
    opinion, schema = tester.test.second_opinion(effort.never_causes), graph.schema
    watch_scored_edges(graph, tester, opinion)
    separating.conditionally(effort)
    place = {attribute: at for at, attribute in enumerate(opinion.order)}
    # One test a pair, with a set that was not chosen to make it small.
    fair = [
        (canonical(effect), cause, without(tuple(sorted(opinion.causes[effect])), cause))
        for effect in opinion.order
        for cause in schema.variables(effect.item, schema.hops)
        if place[cause.attribute] < place[effect] and not schema.lag(cause.path)
    ]
    effects = fitted_effects(tester.measure(fair))
    evidence = WeighedEvidence(graph, tester, effort, effects)
    evidence.check_edges()
    restored, notes = restore_edges(graph, tester, opinion, effects)
    alike = _alike(graph, tester, tester.test, excluded.mirrors)
    return Search(
        graph, tester, excluded, evidence, True, opinion, restored, alike, crowded=_crowded(graph, tester), notes=notes
    )


def _crowded(graph: Adjacencies, tester: Tester) -> set[Attribute]:
    def company(x: Variable) -> set[Attribute]:
        answers = ((y, tester.answers.get((x, y, ()))) for y in graph.variables[x.perspective])
        return {
            y.attribute for y, answer in answers if answer and answer.dependent and abs(answer.strength or 0) >= _CLOSE
        }

    return {x.attribute for x in graph.neighbours if len(company(x) - {x.attribute}) >= _CROWD}


def _alike(
    graph: Adjacencies, tester: Tester, test: TableTest, mirrors: Collection[Variable]
) -> set[tuple[Attribute, str]]:
    """The attributes that are alike among the many rows which one relationship links to the same row."""
    found = set()
    for x in graph.neighbours:
        for there in graph.schema.timeless.paths.starting_at(x.perspective, graph.schema.hops):
            back, links = there.reversed(), graph.schema.relationships.keys() & there.items
            others = Variable(Path(there.items + back.items[1:], there.roles + back.roles), x.attribute.name)
            answer = None if others in mirrors else tester.answers.get((x, others, ()))
            is_alike = answer and answer.dependent and (answer.strength or 0) > 0
            if is_alike and len(links) == 1 and test.mean_reach(back) >= _FEWEST_IN_A_GROUP:
                found.add((x.attribute, links.pop()))
    return found

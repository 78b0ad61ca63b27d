"""One discovery: search, facts, clingo, and decoding. It knows a schema and a test, and never a model."""

from collections.abc import Callable

from relfci_asp.discovery.later import Later
from relfci_asp.discovery.options import Options
from relfci_asp.engine.decoding import decode_conflicts, decode_edges, standing_marks
from relfci_asp.engine.facts import Structure, assumption_facts, evidence_facts
from relfci_asp.engine.orientation import Engine, disputed, overruling
from relfci_asp.errors import InputError
from relfci_asp.independence.protocol import Answer, BatchTest
from relfci_asp.relational.limits import check_search_size
from relfci_asp.relational.model import SELECTION_NEEDS_ONE_TABLE
from relfci_asp.relational.schema import Schema
from relfci_asp.relational.variables import Pair
from relfci_asp.results.findings import Findings
from relfci_asp.results.reasons import Reasons
from relfci_asp.search.adjacencies import Adjacencies
from relfci_asp.search.effort import choose_effort
from relfci_asp.search.evidence import Evidence, independence_text
from relfci_asp.search.separating import SeparatingSearch
from relfci_asp.search.tester import Tester


class Run:
    """Constructing a run carries it out."""

    def __init__(
        self,
        schema: Schema,
        test: BatchTest,
        options: Options,
        advance: Callable[[int], object] = lambda count: None,
    ) -> None:
        if options.selection_bias and schema.relationships:
            raise InputError(SELECTION_NEEDS_ONE_TABLE)
        check_search_size(schema)
        self._options = options
        self._notes = list(options.knowledge.notes)
        self._excluded: dict[Pair, str] = {}
        self.tester = Tester(test, advance)
        self.graph = Adjacencies(schema)
        self._search()
        self._assumptions = assumption_facts(options.knowledge, options.no_latents, options.selection_bias)
        self.engine = Engine(options.rules_in_use, Structure(self.graph), self._assumptions)
        self.orientation = self.engine.orient(self._evidence)
        if options.exact:
            self.engine.add_exact_marks(self.orientation)
        self.marks = standing_marks(self.orientation, test.exact)

    def findings(self) -> Findings:
        graph, options = self.graph, self._options
        settings = {
            "hops": graph.schema.hops,
            "longest_path": graph.longest_path,
            "depth": options.depth,
            "no_latents": options.no_latents,
            "selection_bias": options.selection_bias,
            "exact": options.exact,
            "knowledge": options.knowledge.entries(),
            "tests": len(self.tester.answers),
        }
        return Findings(
            graph.schema,
            decode_edges(graph.pairs(), self.marks, self._closest_calls()),
            decode_conflicts(self.orientation, self.marks),
            (*self._notes, *self.orientation.notes),
            settings,
            Later(self.reasons),
        )

    def program(self) -> str:
        """The facts, with comments, as a program that plain clingo solves beside the rule files."""
        files = " ".join(f"{file.name}.lp" for file in self.engine.rules.files)
        heading = f"% Save this as facts.lp beside the rule files, and run:\n%   clingo facts.lp {files}\n\n"
        evidence = evidence_facts(self.orientation.findings, self._evidence.checked, describe=True)
        overruled = [] if self.tester.exact else self.orientation.overruled
        return heading + self.engine.structure.text + self._assumptions + evidence + overruling(overruled)

    def _search(self) -> None:
        search = SeparatingSearch(self.graph, self.tester)
        search.marginally()
        search.conditionally(choose_effort(self._options.depth, self.graph.schema.hops, self.tester.exact))
        if cut := sorted(x for x in search.cut_short if self.graph.neighbours[x]):
            self._notes.append(
                f"Some conditioning sets were skipped for {', '.join(cut)}, which have too many neighbours; "
                "a few of their edges may be extra."
            )
        self._exclude()
        self._evidence = Evidence(self.graph, self.tester)
        self._evidence.examine_triples()

    def _exclude(self) -> None:
        """Drop the pairs that the user rules out. They get no separating set, and so make no triple."""
        forbidden = {frozenset(link) for link in self._options.knowledge.no_edge}
        if not forbidden and not self._options.no_latents:
            return
        for pair in self.graph.pairs():
            if pair != pair.standard():
                continue
            if frozenset((pair.left.attribute, pair.right.attribute)) in forbidden:
                self._excluded[pair] = (
                    "The knowledge (no_edge) rules the edge out; no test separated the two."
                )
            elif self._options.no_latents and pair.left.attribute == pair.right.attribute:
                self._excluded[pair] = "Without hidden causes no attribute is joined to itself."
                self._notes.append(
                    f"{pair.left} and {pair.right} stay dependent, which speaks against assuming no hidden causes."
                )
        self.graph.remove((right, left) for left, right in self._excluded)

    def _closest_calls(self) -> dict[Pair, Answer]:
        """For each edge, the test that came closest to removing it."""
        if self.tester.exact:
            return {}
        standard = {(pair.right, pair.left): pair.standard() for pair in self.graph.pairs()}
        closest: dict[Pair, Answer] = {}
        for query, answer in self.tester.answers.items():
            pair = standard.get(query[:2])
            if (
                pair
                and answer.score is not None
                and answer.score < getattr(closest.get(pair), "score", 1e300)
            ):
                closest[pair] = answer
        return closest

    def reasons(self) -> Reasons:
        from relfci_asp.engine.proofs import Prover

        orientation = self.orientation
        prover = Prover(self.engine.rules, self.engine.structure, orientation.findings)
        in_dispute = disputed(self.marks) if orientation.overruled and self.tester.exact else []
        proofs = prover.prove(orientation.facts, {end: self.marks[end] for end in in_dispute})
        others = {end: found for end, found in self.marks.items() if end not in proofs}
        proofs |= prover.prove(orientation.settled_facts, others)
        absent = dict(self._excluded)
        for (x, y), (answer, sets) in sorted(self.graph.separations.items()):
            smallest = min(
                self._evidence.minimal_sets.get((x, y)) or sets, key=lambda given: (len(given), given)
            )
            text = independence_text(x, y, smallest, self.tester.answers.get((x, y, smallest), answer))
            absent.setdefault(Pair(y, x).standard(), f"{text}.")
        return Reasons(tuple(prover.steps), proofs, absent)

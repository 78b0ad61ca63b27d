"""One discovery: search, facts, clingo, and decoding. It knows a schema and a test, and never a model."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from relfci_asp.discovery.later import Later
from relfci_asp.discovery.options import Options
from relfci_asp.engine.decoding import decode_conflicts, decode_edges, standing_marks
from relfci_asp.engine.facts import Structure, assumption_facts, evidence_facts
from relfci_asp.engine.orientation import Engine, disputed, overruling
from relfci_asp.errors import InputError
from relfci_asp.independence.protocol import BatchTest
from relfci_asp.relational.limits import check_search_size
from relfci_asp.relational.model import SELECTION_NEEDS_ONE_TABLE
from relfci_asp.relational.schema import Schema
from relfci_asp.results.findings import Findings
from relfci_asp.results.reasons import Reasons
from relfci_asp.search.steps import Search
from relfci_asp.search.tester import Tester


class Run:
    """Constructing a run carries it out."""

    def __init__(
        self, schema: Schema, test: BatchTest, options: Options, advance: Callable[[int], object] = lambda count: None
    ) -> None:
        if options.selection_bias and schema.relationships:
            raise InputError(SELECTION_NEEDS_ONE_TABLE)
        check_search_size(schema)
        self._options = options
        with _collector_paused():
            self.search = Search(
                schema, Tester(test, advance), options.depth, options.knowledge.no_edge, options.no_latents
            )
        self._assumptions = assumption_facts(options.knowledge, options.no_latents, options.selection_bias)
        self.engine = Engine(options.rules_in_use, Structure(self.search.graph), self._assumptions)
        self.orientation = self.engine.orient(self.search.evidence)
        if options.exact:
            self.engine.add_exact_marks(self.orientation)
        self.marks = standing_marks(self.orientation, test.exact)

    def findings(self) -> Findings:
        search, graph, options = self.search, self.search.graph, self._options
        settings = {
            "hops": graph.schema.hops,
            "longest_path": graph.longest_path,
            "depth": options.depth,
            "no_latents": options.no_latents,
            "selection_bias": options.selection_bias,
            "exact": options.exact,
            "knowledge": options.knowledge.entries(),
            "tests": len(search.tester.answers),
        }
        return Findings(
            graph.schema,
            decode_edges(graph, self.marks, search.untested),
            decode_conflicts(self.orientation, self.marks),
            (*options.knowledge.notes, *self._idle_causes(), *search.notes, *self.orientation.notes),
            settings,
            Later(self.reasons),
        )

    def _idle_causes(self) -> list[str]:
        joined = {(pair.left.attribute, pair.right.attribute) for pair in self.search.graph.pairs()}
        return [
            f"The knowledge says that {cause} causes {effect}, but the tests leave no edge between them: "
            "the effect is indirect, too weak to show, or absent."
            for cause, effect in self._options.knowledge.cause
            if (cause, effect) not in joined
        ]

    def program(self) -> str:
        """The facts, with comments, as a program that plain clingo solves beside the rule files."""
        files = " ".join(f"{file.name}.lp" for file in self.engine.rules.files)
        heading = f"% Save this as facts.lp beside the rule files, and run:\n%   clingo facts.lp {files}\n"
        if self._options.exact:
            heading += "% That leaves out the marks of the exact mode: the cautious consequences of the part `exact`.\n"
        evidence = evidence_facts(self.orientation.findings, self.search.evidence.checked, describe=True)
        overruled = [] if self.search.tester.exact else self.orientation.overruled
        return heading + "\n" + self.engine.structure.text + self._assumptions + evidence + overruling(overruled)

    def reasons(self) -> Reasons:
        from relfci_asp.engine.proofs import Prover

        orientation = self.orientation
        prover = Prover(self.engine.rules, self.engine.structure, orientation.findings)
        in_dispute = disputed(self.marks) if orientation.overruled and self.search.tester.exact else []
        proofs = prover.prove(orientation.facts, {end: self.marks[end] for end in in_dispute})
        others = {end: found for end, found in self.marks.items() if end not in proofs}
        proofs |= prover.prove(orientation.settled_facts, others)
        return Reasons(tuple(prover.steps), proofs, self.search.absences())


@contextmanager
def _collector_paused() -> Iterator[None]:
    """The search keeps millions of small tuples and makes no cycles, so scanning them only costs time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()

"""The rules' verdict in words: why an effect is identified, or why not and what would settle it."""

from collections.abc import Iterator

from relfci_asp.engine.identification import Obstacle, Verdict
from relfci_asp.phrases import listed
from relfci_asp.relational.variables import canonical

_OBSTACLES = {
    "selection": "Under selection bias no effect is identified.",
    "no_path": "The result has no path by which {cause} could affect {outcome}: "
    "any effect is absent, too weak to show, or among the pairs that could not be tested.",
    "hidden": "The edge between {at} and {towards} may start a causal path, but it is not visible: "
    "its direction is open, or something hidden may drive both.",
    "open": "No set blocks the path that enters {at} from {towards} and is not causal.",
    "through_group": "Part of the effect may pass through {at}, which is the same within a group.",
    "feedback": "{at} would have to be adjusted for, but {cause} may affect it.",
    "too_old": "The rows are dated, and something hidden may act from further back than the lags. "
    "If they do not affect each other, --lags 0 says so.",
    "too_far": "A path leads on to {at.attribute} in rows beyond those that were examined.",
}
_MOST_OBSTACLES = 3


def argument(verdict: Verdict, adjusted_for: tuple[str, ...]) -> Iterator[str]:
    cause, outcome, _ = verdict.question
    if not verdict.identified:
        for kind, at, towards in ranked_obstacles(verdict)[:_MOST_OBSTACLES]:
            wording = _OBSTACLES.get(kind, f"The rules find an obstacle at {{at}}: {kind}.")
            yield wording.format(cause=cause, outcome=outcome, at=at, towards=towards)
        return
    if verdict.by_design:
        within = f" among rows with the same {', '.join(adjusted_for)}" if adjusted_for else ""
        yield f"The knowledge says that nothing causes {cause}{within}, so whatever goes with it there is its effect."
        return
    steps = [f"{one} --> {other}" for one, other in verdict.first_steps]
    yield f"Every possibly causal path to {canonical(outcome)} starts with: {listed(steps)}."
    for edge, witness, _ in verdict.visible:
        seen = f"{witness} points into the first and is separated from the second"
        yield f"{edge} is visible, since {seen if witness else 'nothing is taken to be hidden'}."
    forbidden = [each for each in verdict.forbidden if each != str(cause)]
    yield f"Forbidden, since {cause} may cause them: {listed(forbidden)}."
    yield f"Every other path is blocked by: {'; '.join(adjusted_for)}." if adjusted_for else "No other path is open."


def ranked_obstacles(verdict: Verdict) -> list[Obstacle]:
    """The gravest kind first, and the nearest within a kind."""
    kinds = list(_OBSTACLES)
    return sorted(
        verdict.obstacles,
        key=lambda each: (
            kinds.index(each.kind) if each.kind in kinds else -1,
            each.at.path.hops + each.towards.path.hops,
            each,
        ),
    )


def settled_by(verdict: Verdict, within: tuple[str, ...]) -> str:
    """The least knowledge that would remove the obstacles."""
    cause, outcome, _ = verdict.question
    aside = {each.towards.attribute for each in verdict.obstacles if each.kind == "hidden"}
    if verdict.visible and aside and outcome not in aside and all(each.kind == "hidden" for each in verdict.obstacles):
        entries = ", ".join(f'"{cause} -> {each}"' for each in sorted(aside))
        return f"not_cause = [{entries}], if that is so"
    if any(each.kind == "selection" for each in verdict.obstacles):
        return ""
    if within:
        return f'exogenous = [{{ attribute = "{cause}", within = "{within[0]}" }}], if it is as good as random there'
    return f'exogenous = ["{cause}"], if it is as good as random'

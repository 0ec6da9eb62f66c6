"""What can be saved of pipes that fail together. It needs only verdicts, so it works for any rule."""

from sectora.renewal.pipe_catalogue import Renewals
from sectora.renewal.programme import RenewalProgramme, RenewedNetwork

_MAX_PROOFS = {"quick": 12, "standard": 24, "thorough": 60}  # a culprit among n pipes takes about 2 log n


def valid_part(programme: RenewalProgramme, refused: Renewals) -> RenewedNetwork | None:
    """The last step with as many of these pipes as can be proven, the first ones first; None if that is none."""
    kept = programme.current.renewals
    allowed = _allowed(programme, refused)
    groups = _halves(allowed) if {**kept, **dict(allowed)} == refused else [allowed]
    best = None
    for _ in range(_MAX_PROOFS[programme.parameters.effort]):
        if not any(groups):
            break
        group = groups.pop(0)
        if verified := programme.verify({**kept, **dict(group)}):
            best = verified
            kept = verified.renewals
        else:
            groups[:0] = _halves(group)
    return best


def first_culprit(programme: RenewalProgramme, refused: Renewals) -> int:
    """The pipe that ends a valid start of these renewals, found by halving."""
    pipes = list(refused.items())
    good, bad = 0, len(pipes)
    while bad - good > 1:
        middle = (good + bad) // 2
        faults = programme.baseline.verify(programme.catalogue.changes(dict(pipes[:middle])))
        good, bad = (good, middle) if faults else (middle, bad)
    return pipes[good][0]


def _halves(pipes: list[tuple[int, float]]) -> list[list[tuple[int, float]]]:
    middle = len(pipes) // 2
    return [pipes[:middle], pipes[middle:]] if middle else []


def _allowed(programme: RenewalProgramme, renewals: Renewals) -> list[tuple[int, float]]:
    """Each pipe in turn, beyond the last step's, that the limits and the probes allow. That takes no proof."""
    run, kept = programme.current.run, programme.current.renewals
    programme.simulator.watch([run.instants[run.peak_step]])
    for link, size in renewals.items():
        if link not in kept and programme.simulator.allows({**kept, link: size}, kept):
            kept = {**kept, link: size}
    return [(link, size) for link, size in kept.items() if link not in programme.current.renewals]

"""The sites that each choice of `sites` puts before the planner."""

from dataclasses import dataclass
from itertools import chain

from sectora.design.changes import Changes
from sectora.errors import InputError
from sectora.messages import Message
from sectora.pressure.sites import SiteFinder
from sectora.pressure.trial import SiteGroup


@dataclass(frozen=True)
class CandidateSites:
    """What may be added to a design."""

    existing: SiteGroup  # the model's own PRVs, which every design may retune
    groups: tuple[SiteGroup, ...]  # valves that save little unless they act together
    singles: SiteGroup
    anywhere: bool  # all pipes are screened for more
    in_order: bool  # the singles are taken as they come

    @property
    def all(self) -> SiteGroup:
        return tuple(dict.fromkeys(chain(self.existing, *self.groups, self.singles)))


def _together_then_each(groups: list[SiteGroup]) -> tuple[SiteGroup, ...]:
    together = tuple(sorted(set(chain(*groups))))
    return tuple(dict.fromkeys([together, *groups])) if together else ()


def candidate_sites(choice: str, finder: SiteFinder, built: Changes, influential: SiteGroup) -> CandidateSites:
    if choice == "inlets" and not built.districts.any():
        raise InputError(Message("pressure.no_districts"))
    sources = finder.sources() if choice in ("auto", "sources", "inlets") else {}
    groups = _together_then_each([finder.picked])
    if choice in ("auto", "sources"):
        groups += _together_then_each(list(sources.values()))
    if choice in ("auto", "inlets"):
        groups += _together_then_each(finder.inlets(built, sources))
    existing = finder.existing() if choice in ("auto", "existing") else ()
    sites = dict.fromkeys(chain(existing, *groups, influential))
    return CandidateSites(
        existing=tuple(site for site in sites if site.kind == "existing"),
        groups=groups,
        singles=tuple(site for site in sites if site.kind != "existing"),
        anywhere=choice == "auto",
        in_order=choice == "influence",
    )

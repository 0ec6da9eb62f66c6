"""Values through time, edits, stress tests and commissioning."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Depends, Path, Query, Response
from pydantic import BaseModel, Field

from sectora.api.dependencies import DesignName, TheLimiter, TheService, TheViewer
from sectora.api.responses import JSON
from sectora.decision import Workbench
from sectora.decision.age import AgeParameters, AgeReport
from sectora.decision.commissioning import Commissioning
from sectora.decision.edits import Edit
from sectora.decision.fire import FireParameters, FireReport
from sectora.decision.fire_margins import FireMargins
from sectora.decision.growth import GrowthParameters, GrowthReport
from sectora.decision.inlets import InletReport
from sectora.decision.timeline import Frame, Quantity, Series, Timeline
from sectora.decision.trial import Trial
from sectora.design.compatibility import Compatibility
from sectora.errors import InputError
from sectora.jobs.decisions import ORIGINAL, Decisions, Question, Reading
from sectora.messages import Message
from sectora.store.records import FrontDesign, Name

router = APIRouter(tags=["decisions"])

_DESIGN = "/studies/{study_id}/designs/{design}"


class EditList(BaseModel, extra="forbid"):
    """Edits to make to a design, in order."""

    edits: list[Edit] = Field(max_length=1000)


class EditsToSave(EditList):
    """With a name for the design that they give."""

    name: Name | None = None


async def _decisions(service: TheService, viewer: TheViewer) -> Decisions:
    return Decisions(service, viewer)


async def _frame(
    quantity: Quantity = "pressure",
    hour: Annotated[int | None, Query(ge=0, description="From the start; without it, the whole period")] = None,
) -> Reading:
    return partial(Timeline.frame, quantity=quantity, hour=hour)


async def _series(node: str | None = None, link: str | None = None) -> Reading:
    if node is not None and link is None:
        return partial(Timeline.node, id=node)
    if link is not None and node is None:
        return partial(Timeline.link, id=link)
    raise InputError(Message("service.node_or_link"))


TheDecisions = Annotated[Decisions, Depends(_decisions)]
AFrame = Annotated[Reading, Depends(_frame)]
ASeries = Annotated[Reading, Depends(_series)]
DesignOrOriginal = Annotated[str, Path(description=f"A design's id or key, or `{ORIGINAL}`")]


class _SlowQuestion:
    """The one design that a request's slow question is about."""

    def __init__(self, decisions: TheDecisions, limiter: TheLimiter, study_id: str, design: DesignName) -> None:
        self._limiter = limiter
        self._examine = partial(decisions.examine, study_id, design)

    async def __call__(self, question: Question) -> Response:
        return _json(await self._limiter.run("analysis", self._examine, question))


Ask = Annotated[_SlowQuestion, Depends()]


def _json(text: bytes) -> Response:
    return Response(text, media_type=JSON)


@router.get("/networks/{network_id}/frame", response_model=Frame)
async def get_network_frame(decisions: TheDecisions, limiter: TheLimiter, network_id: str, frame: AFrame) -> Response:
    """One quantity at one hour, all over the network as it was uploaded."""
    return _json(await limiter.run("workbench", decisions.read_network, network_id, frame))


@router.get("/networks/{network_id}/series", response_model=Series)
async def get_network_series(
    decisions: TheDecisions, limiter: TheLimiter, network_id: str, series: ASeries
) -> Response:
    """One element's values hour by hour, in the network as it was uploaded."""
    return _json(await limiter.run("workbench", decisions.read_network, network_id, series))


@router.get(f"{_DESIGN}/frame", response_model=Frame)
async def get_design_frame(
    decisions: TheDecisions, limiter: TheLimiter, study_id: str, design: DesignOrOriginal, frame: AFrame
) -> Response:
    """One quantity at one hour, all over a design. The first request runs EPANET; later ones read from memory."""
    return _json(await limiter.run("workbench", decisions.read_design, study_id, design, frame))


@router.get(f"{_DESIGN}/series", response_model=Series)
async def get_design_series(
    decisions: TheDecisions, limiter: TheLimiter, study_id: str, design: DesignOrOriginal, series: ASeries
) -> Response:
    """One element's values hour by hour, in a design."""
    return _json(await limiter.run("workbench", decisions.read_design, study_id, design, series))


@router.post(f"{_DESIGN}/check", response_model=Trial)
async def check_edits(
    decisions: TheDecisions, limiter: TheLimiter, study_id: str, design: DesignName, asked: EditList
) -> Response:
    """Verify a design with edits, and store nothing. An invalid design is an answer too."""
    return _json(await limiter.run("workbench", decisions.check, study_id, design, asked.edits))


@router.post(f"{_DESIGN}/edits", status_code=201)
async def save_edits(
    decisions: TheDecisions, limiter: TheLimiter, study_id: str, design: DesignName, asked: EditsToSave
) -> FrontDesign:
    """Keep a valid edited design beside the front. If the study has that design already, it is the answer."""
    return await limiter.run("workbench", decisions.save, study_id, design, asked.edits, asked.name)


@router.get(f"{_DESIGN}/fire-margins", response_model=FireMargins)
async def get_fire_margins(
    decisions: TheDecisions, limiter: TheLimiter, study_id: str, design: DesignOrOriginal
) -> Response:
    """The fire margin of every hydrant, in the original and in the design."""
    return _json(await limiter.run("analysis", decisions.fire_margins, study_id, design))


@router.post(f"{_DESIGN}/stress/age", response_model=AgeReport)
async def stress_water_age(ask: Ask, parameters: AgeParameters) -> Response:
    """The age of water, in the original and in the design."""
    return await ask(partial(Workbench.water_age, **dict(parameters)))


@router.post(f"{_DESIGN}/stress/fire", response_model=FireReport)
async def stress_fire_flow(ask: Ask, parameters: FireParameters) -> Response:
    """A fire at each of some junctions, at the peak of demand."""
    return await ask(partial(Workbench.fire_flow, **dict(parameters)))


@router.post(f"{_DESIGN}/stress/inlets", response_model=InletReport)
async def stress_inlets(ask: Ask) -> Response:
    """The loss of each inlet, with the closed valves to open."""
    return await ask(Workbench.inlet_losses)


@router.post(f"{_DESIGN}/stress/growth", response_model=GrowthReport)
async def stress_demand_growth(ask: Ask, parameters: GrowthParameters) -> Response:
    """Pressures over the whole period under greater demands."""
    return await ask(partial(Workbench.demand_growth, **dict(parameters)))


@router.get(f"{_DESIGN}/commissioning", response_model=Commissioning)
async def get_commissioning(ask: Ask) -> Response:
    """An order for fitting the design's devices, with each state on the way verified."""
    return await ask(Workbench.commissioning)


@router.get(f"{_DESIGN}/compatibility", response_model=Compatibility)
async def get_compatibility(ask: Ask) -> Response:
    """The design's export run in EPANET 2.2, and where and why that differs from the proof."""
    return await ask(Workbench.compatibility)

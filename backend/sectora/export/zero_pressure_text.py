"""A district's zero-pressure test in words: what to shut, and what the crew should then see."""

from collections.abc import Iterator
from dataclasses import dataclass

from sectora.decision.zero_pressure import Outcome, ZeroPressureTest
from sectora.export.context import ExportContext

_NOTICED_M = 0.5  # a smaller fall is lost in a gauge's own swings


@dataclass(frozen=True)
class Line:
    text: str
    warns: bool = False


def clock(context: ExportContext, time_s: int) -> str:
    hours, minutes = divmod((time_s + context.network.start_clock_s) // 60, 60)
    return f"{hours % 24}:{minutes:02}"


def _places(context: ExportContext, junctions: dict[int, int]) -> str:
    names = [
        context.say("district {number}", number=context.called(number))
        if number
        else context.say("outside the districts")
        for number in junctions
    ]
    return ", ".join(f"{name} ({count})" for name, count in zip(names, junctions.values(), strict=True))


def _expected(context: ExportContext, outcome: Outcome) -> Iterator[Line]:
    say = context.say
    ids = context.network.node_ids

    def pressure(metres: float) -> str:
        return context.locale.amount(metres, "pressure")

    if (fall := outcome.inside) and outcome.drains:
        text = (
            "Open a hydrant near {junction}: its pressure must fall from {before} to zero. "
            "If it holds, the boundary is not tight."
        )
        yield Line(say(text, junction=ids[fall.node], before=pressure(fall.before_m)))
    elif fall:
        text = "In the model the district does not drain: {junction} keeps {pressure}."
        yield Line(say(text, junction=ids[fall.node], pressure=pressure(fall.during_m)), warns=True)
    if outcome.dry:
        text = "Supply is lost elsewhere too, so warn those customers. Junctions affected: {places}."
        yield Line(say(text, places=_places(context, outcome.dry)), warns=True)
    if outcome.short:
        text = "Pressure falls under the minimum elsewhere. Junctions affected: {places}."
        yield Line(say(text, places=_places(context, outcome.short)), warns=True)
    if (fall := outcome.outside) and fall.before_m - fall.during_m >= _NOTICED_M:
        text = "Everywhere else the supply holds. Pressure falls most at {junction}, from {before} to {during}."
        yield Line(say(text, junction=ids[fall.node], before=pressure(fall.before_m), during=pressure(fall.during_m)))
    elif fall:
        yield Line(say("Everywhere else the pressure holds."))


def zero_pressure_lines(context: ExportContext, test: ZeroPressureTest | None) -> Iterator[Line]:
    say = context.say
    network = context.network
    if test is None:
        yield Line(say("This test was not simulated, to bound the time on a large network."), warns=True)
        return
    meters = [str(each.number) for each in context.devices if each.kind == "meter" and each.link in test.meters]
    steps = {
        "Stop these pumps: {names}.": [network.link_ids[link] for link in test.pumps],
        "Shut the main at every meter of the boundary: No. {names}.": meters,
        "Shut off these sources and tanks: {names}.": [network.node_ids[node] for node in test.sources],
    }
    yield from (Line(say(text, names=", ".join(names))) for text, names in steps.items() if names)
    if test.outcome:
        yield from _expected(context, test.outcome)
    else:
        yield Line(say("EPANET could not solve this test, so its effect on others is not known."), warns=True)

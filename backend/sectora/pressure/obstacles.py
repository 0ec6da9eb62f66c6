"""Why a pressure study has nothing to offer."""

import numpy as np

from sectora.design.baseline import Baseline
from sectora.design.phrases import clock
from sectora.design.rules import Fault
from sectora.pressure.parameters import PressureParameters
from sectora.pressure.planner import LEAST_SAVING, Menu
from sectora.pressure.sites import Sites

_TIGHT_M = 1.0
_NO_SITES = {
    "existing": "The model has no PRV that carries water and is free to retune.",
    "influence": "No single valve has any influence here: other pipes would carry its water, or a junction would fall "
    "under the minimum pressure. Try the sites auto or sources.",
}


def _worst(baseline: Baseline) -> str:
    run = baseline.run
    node = int(np.where(run.customers, run.lowest_m, np.inf).argmin())
    when = f" at {clock(run.instants[run.lowest_step].time_s)}" if run.duration_s else ""
    return f"With its leakage, junction {run.network.node_ids[node]} has {run.lowest_m[node]:.2f} m{when}"


def no_spare_pressure(baseline: Baseline) -> str | None:
    """Valves could only make matters worse if nobody ever has the minimum pressure."""
    highest = baseline.run.highest_m[baseline.run.customers].max()
    if highest > baseline.min_pressure_m:
        return None
    return (
        f"The network has no pressure to spare: no junction with demand ever has more than {highest:.1f} m, and the "
        f"minimum is {baseline.min_pressure_m:g} m. {_worst(baseline)}."
    )


def explain(
    baseline: Baseline, parameters: PressureParameters, menu: Menu, sites: Sites, faults: tuple[Fault, ...]
) -> str:
    run = baseline.run
    if faults:
        return f"No valid design was found. {faults[0].message}"
    if not (menu.places or menu.anywhere):
        return " ".join([_NO_SITES.get(parameters.sites, "No site can take a valve."), *sites.notes])
    if parameters.max_valves == 0 and not menu.free:
        return f"No new valve is allowed. {_NO_SITES['existing']}"
    little = f"no valve at these sites saves even {LEAST_SAVING:.1%} of the leakage"
    if run.lowest_m[run.customers].min() < baseline.min_pressure_m + _TIGHT_M:
        limit = f"against a minimum of {baseline.min_pressure_m:g} m"
        return f"The network has no pressure to spare: {little}. {_worst(baseline)}, {limit}."
    return (
        f"With the tanks still filling and the pumps still working, {little}. Valves may have to act together: "
        "allow more, or try other sites."
    )

"""The figures that users see, from a whole-period run."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from sectora.arrays import Floats, Mask, sums
from sectora.design import indicators
from sectora.design.baseline import Baseline
from sectora.design.bursts import Bursts
from sectora.design.by_district import box, describe_districts
from sectora.design.capacity import find_limit
from sectora.design.changes import Changes
from sectora.design.costs import Costs
from sectora.design.fittings import describe_fittings
from sectora.design.guarded_resilience import GuardedResilience
from sectora.design.measuring_report import Meter
from sectora.design.meters import describe_meters
from sectora.design.pressure_report import Leakage
from sectora.design.prv_prices import PrvCatalogue
from sectora.design.readability import readable_share
from sectora.design.report import DesignReport, Hour, Metrics, Original, Performance, Pressures
from sectora.design.rules import Fault
from sectora.design.zone_pressure import DEMAND_PER_CONNECTION_LPS, ZonePressures
from sectora.hydraulics.engine import Engine
from sectora.hydraulics.period import Run
from sectora.network import LinkKind, NodeKind

BalanceOf = Literal["demand", "pressure"]

_DAYS_A_YEAR = 365
_LEAST_PRESSURE_SPAN_M = 0.11  # EPANET wants 0.1 m between no delivery and full delivery


def by_node(run: Run, pressures_m: Floats, where: Mask) -> list[float | None]:
    shown = (where & (run.network.node_kind == NodeKind.JUNCTION)).tolist()
    return [value if known else None for value, known in zip(pressures_m.round(3).tolist(), shown, strict=True)]


@dataclass(frozen=True)
class Evaluator:
    """Measures designs of one network alike."""

    baseline: Baseline
    costs: Costs
    balance_of: BalanceOf = "demand"
    water_price: float | None = None
    leakage: Leakage | None = None
    """What was put into the baseline's network."""
    already_closed: tuple[str, ...] = ()
    built: Changes | None = None
    """The districts that the network came with, if designs keep them."""
    warnings: tuple[str, ...] = ()
    """What the user should know of how the baseline was made."""
    zero_pressure_m: float = 0.0
    required_pressure_m: float | None = None
    """For the share of demand satisfied: the pressures that deliver none of it, and all.

    By default a pressure-driven model's own, or else the minimum.
    """
    demand_per_connection_lps: float = DEMAND_PER_CONNECTION_LPS
    prv_catalogue: PrvCatalogue = field(default_factory=PrvCatalogue)
    bursts: Bursts | None = None

    @cached_property
    def counted_connections(self) -> Floats | None:
        """By node, if the study was given its customers."""
        return self.baseline.criteria.counted_connections(self.baseline.network)

    @property
    def connections(self) -> Floats:
        """By node: counted, or else estimated from demand."""
        return self.baseline.criteria.connections(self.baseline.run, self.demand_per_connection_lps)

    def original(self) -> Original:
        baseline = self.baseline
        changes = self.built or Changes(np.zeros(len(baseline.network.node_ids), np.intp))
        with Engine(baseline.network) as engine:
            return Original(**dict(self.measure(changes, baseline.run, engine)))

    def excuses(self, changes: Changes, fault: Fault) -> bool:
        """Whether a design is shown, marked, in spite of this fault."""
        return False

    def annotate(self, report: DesignReport, changes: Changes, run: Run) -> None:
        """Add to a design's report what only this kind of study says."""

    def amounts(self, pressure_m: Floats) -> Floats:
        """What each node adds to its district in the Gini coefficient and the standard deviation."""
        run = self.baseline.run
        if self.balance_of == "demand":
            return run.mean_demand_lps
        return np.where(run.supplied & (run.network.node_kind == NodeKind.JUNCTION), pressure_m, 0)

    def measure(self, changes: Changes, run: Run, engine: Engine | None) -> Performance:
        """`engine` holds the network that was run, and is of no further use afterwards.

        Without it, the figures that take more solves are left out.
        """
        baseline, network, peak = self.baseline, run.network, run.peak
        customers, required = baseline.run.customers, baseline.required_head_m
        pressure = peak.head_m - run.elevation_m
        surplus = (peak.head_m - required)[customers]
        spare, demand = pressure[customers] - baseline.min_pressure_m, peak.outflow_lps[customers].clip(1e-12)
        numbers = np.unique(changes.districts[changes.districts > 0])
        amounts = sums(changes.districts, self.amounts(pressure))[numbers]
        resilience = indicators.todini_index(network, peak, required)
        uniformity = indicators.diameter_uniformity(network, run.ever_open)
        bridges, articulation_points, loops = indicators.redundancy(len(pressure), network.ends[run.ever_open])
        speed = indicators.velocity_m_per_s(run.max_flow.value, network.diameter_mm)[network.link_kind <= LinkKind.PIPE]
        limit = find_limit(engine, run, baseline.min_pressure_m) if engine else None
        satisfied, short = self._pressure_driven(engine, run) if engine else (None, None)
        at_junctions = pressure[baseline.run.supplied & (network.node_kind == NodeKind.JUNCTION)]
        metering = describe_meters(changes, run, self.costs, baseline.criteria.usual_fire_lps)
        fittings = describe_fittings(changes, run, self.prv_catalogue, baseline.criteria.usual_fire_lps)
        undivided = run.mean_demand_lps[changes.districts == 0].sum() / (run.mean_demand_lps.sum() or 1)
        metrics = Metrics(
            min_pressure_m=run.lowest_m[baseline.run.has_demand].min(),
            max_pressure_m=run.highest_m[customers].max(),
            resilience=resilience,
            resilience_loss=1 - resilience,
            guarded_resilience_loss=1 - GuardedResilience(baseline).of_run(run, gains_count=bool(changes.diameters_mm)),
            leakage_m3_per_day=run.leakage_m3_per_day,
            districts=len(numbers),
            valves=len(changes.closed),
            meters=len(changes.meters),
            gini=indicators.gini(amounts) if len(numbers) > 1 else None,
            std=indicators.share_deviation(amounts) if len(numbers) > 1 else None,
            cost=self._cost(changes, metering) + sum(fitting.cost for fitting in fittings),
            bursts_avoided_per_year=self.bursts.avoided_per_year(baseline.run, changes, run) if self.bursts else None,
            readable_share=readable_share(run, changes.districts) if len(numbers) else None,
            undivided_share=undivided if len(numbers) else None,
            source_meters=sum(meter.at_source for meter in metering),
            average_zone_pressure_m=ZonePressures(run, self.counted_connections).average_m(),
            network_resilience=indicators.todini_index(network, peak, required, uniformity),
            modified_resilience=indicators.modified_resilience_index(network, peak, required),
            pressure_uniformity=indicators.pressure_uniformity(at_junctions),
            demand_satisfied=satisfied,
            junctions_short=short,
            least_surplus_m=surplus.min(),
            total_surplus_m=surplus.sum(),
            mean_deficit_m=float(np.average((-spare).clip(0), weights=demand)),
            mean_excess_m=float(np.average(spare.clip(0), weights=demand)),
            flow_entropy=indicators.flow_entropy(network, peak),
            max_unit_power_kw=np.delete(indicators.unit_power_kw(network, peak), list(changes.prvs)).max(initial=0),
            max_velocity_m_per_s=speed.max(initial=0),
            bridges=bridges,
            articulation_points=articulation_points,
            loops=loops,
            capacity_factor=limit.factor if limit else None,
            capacity_lps=limit.flow_lps if limit else None,
            prvs=changes.new_valves(network),
            resized=len(changes.diameters_mm),
            resized_length_m=network.length_m[list(changes.diameters_mm)].sum(),
            mean_pressure_m=at_junctions.mean(),
            pressure_range_m=np.ptp(at_junctions),
        )
        pressures = Pressures(
            overall=box(run.lowest_m[customers]),
            by_hour=[box(lowest[customers]) for lowest in run.lowest_by_hour_m],
            lowest_m=by_node(run, run.lowest_m, run.supplied),
        )
        return Performance(
            metrics=metrics.model_copy(update=self._savings(metrics)),
            pressures=pressures,
            setpoint=limit.setpoint if limit else None,
            by_hour=self._hours(run),
            leakage_lps=run.mean_leakage_lps.round(6).tolist() if run.mean_leakage_lps.any() else [],
            by_district=describe_districts(
                baseline.run, changes, run, self.demand_per_connection_lps, self.counted_connections
            ),
            metering=metering,
            fittings=fittings,
        )

    def _cost(self, changes: Changes, metering: list[Meter]) -> float:
        """The published costs have a meter of its pipe's size on each open boundary link, and none at sources."""
        if self.baseline.criteria.no_safeguards:
            return self.costs.of(changes)
        return self.costs.of(replace(changes, meters=frozenset())) + sum(meter.cost for meter in metering)

    def _savings(self, metrics: Metrics) -> dict[str, float | None]:
        before, price = self.baseline.run.leakage_m3_per_day, self.water_price
        saved = before - metrics.leakage_m3_per_day
        figures: dict[str, float | None] = {"leakage_saved": saved / before if before > 0 else None}
        if price is not None:
            repairs = (metrics.bursts_avoided_per_year or 0) * self.bursts.repair_cost if self.bursts else 0
            saving = saved * _DAYS_A_YEAR * price + repairs
            figures["leakage_cost_per_year"] = metrics.leakage_m3_per_day * _DAYS_A_YEAR * price
            figures["saving_per_year"] = saving
            figures["payback_years"] = metrics.cost / saving if saving > 0 else None
        return figures

    def _hours(self, run: Run) -> list[Hour]:
        before, required = self.baseline.run, self.baseline.resilience_pressure_m
        junctions = before.supplied & (run.network.node_kind == NodeKind.JUNCTION)
        return [
            Hour(
                leakage_lps=leakage,
                min_pressure_m=round(float(lowest[before.customers].min()), 3),
                resilience=round(power.resilience(required), 5),
                pressure_uniformity=round(indicators.pressure_uniformity(lowest[junctions]), 5),
            )
            for leakage, lowest, power in zip(
                run.leakage_by_hour_lps.round(4).tolist(), run.lowest_by_hour_m, run.power_by_hour, strict=True
            )
        ]

    def _pressure_driven(self, engine: Engine, run: Run) -> tuple[float | None, float | None]:
        """At the peak: the share of demand satisfied, and the share of junctions under the required pressure."""
        baseline = self.baseline
        required = baseline.min_pressure_m if self.required_pressure_m is None else self.required_pressure_m
        customers = baseline.run.has_demand
        full_m = max(required, self.zero_pressure_m + _LEAST_PRESSURE_SPAN_M)
        is_served = ((run.peak.head_m - run.elevation_m)[customers] >= full_m).all()
        if is_served and run.peak.outflow_lps[customers].any() and not (run.pressure_demand or engine.may_leak()):
            return 1.0, 0.0  # driven by pressure, the solution would be the same
        engine.freeze(run.instants[run.peak_step])
        engine.set_demand_factor(baseline.demand_factor)
        if run.pressure_demand and self.required_pressure_m is None and not self.zero_pressure_m:
            required = run.pressure_demand.required_m
            engine.stop_backflow()
        else:
            engine.drive_by_pressure(self.zero_pressure_m, full_m)
        state = engine.solve()
        if state is None:
            return None, None
        requested = engine.requested_lps()[customers].clip(0)
        delivered = engine.delivered_lps()[customers].clip(0, requested)
        short = (state.head_m - run.elevation_m)[customers] < required
        return float(delivered.sum() / requested.sum()) if requested.any() else None, float(short.mean())

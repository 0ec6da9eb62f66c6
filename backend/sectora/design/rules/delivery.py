"""The safeguard on delivered demand."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from sectora.arrays import Floats
from sectora.design.changes import Changes
from sectora.design.rules.rule import Fault, Limits, Margin, Safeguard, worst_first
from sectora.hydraulics.period import Run
from sectora.messages import Message

DELIVERED_SHARE = 0.999
"""Of what customers get today."""
_ROUNDING_M = 0.01


class Delivery(Safeguard):
    """In a pressure-driven model, customers get what they get today, and keep the model's required pressure."""

    name = "delivery"

    def applies(self, *, throttled: bool) -> bool:
        return self.before.pressure_demand is not None and not self.criteria.no_safeguards

    def claim(self) -> Message:
        return Message("rules.claim_delivery", share=DELIVERED_SHARE, required=self._required_m)

    @property
    def _required_m(self) -> float:
        return self.before.pressure_demand.required_m if self.before.pressure_demand else 0.0

    @cached_property
    def _floor_m(self) -> Floats:
        served_in_full = self.before.customers & (self.before.lowest_m >= self._required_m)
        return np.where(served_in_full, self._required_m, -np.inf)

    def check(self, changes: Changes, run: Run) -> Iterator[Fault | Margin]:
        before, after = self.before.mean_delivered_lps, run.mean_delivered_lps
        share = after.sum() / before.sum() if before.sum() > 0 else 1.0
        lack = np.where(run.supplied, self._floor_m - _ROUNDING_M - run.lowest_m, 0)
        if names := worst_first(self.network.node_ids, lack):
            time = run.instants[run.min_pressure.step[lack.argmax()]].time_s
            message = Message("rules.under_required", nodes=names, required=self._required_m)
            yield Fault(self.name, message, names, time, lack.max())
        if share < DELIVERED_SHARE:
            names = worst_first(self.network.node_ids, DELIVERED_SHARE * before - after)
            yield Fault(self.name, Message("rules.delivers_less", share=share, nodes=names), names)
        yield Margin(Message("rules.delivers", share=share))

    def tighten(self, limits: Limits) -> None:
        """A customer who is short of pressure today loses water with each centimetre, so those share the allowance."""
        limits.raise_floor(self._floor_m)
        before, model = self.before, self.before.pressure_demand
        is_short = before.customers & (before.lowest_m < self._required_m)
        if model is None or not is_short.any():
            return
        short_share = before.mean_delivered_lps[is_short].sum() / max(before.mean_delivered_lps.sum(), 1e-9)
        lost_share = min((1 - DELIVERED_SHARE) / 2 / max(short_share, 1e-9), 0.01)  # half is kept against drift
        today = before.lowest_m if limits.time_s is None else before.pressure_at_m(limits.time_s)
        floor = today - lost_share / model.exponent * (today - model.zero_m)
        limits.raise_floor(np.where(is_short & (today > model.zero_m), np.minimum(floor, model.required_m), -np.inf))

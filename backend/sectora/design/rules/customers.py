"""Service connections by node: the utility's own count, or else an estimate from demand."""

import numpy as np
from pydantic import Field

from sectora.arrays import Floats
from sectora.design.changes import positions
from sectora.design.rules.rule import RuleCriteria
from sectora.hydraulics.period import Run
from sectora.network import Network
from sectora.records.model import RecordFile


class CustomerCriteria(RuleCriteria):
    """Where the customers are."""

    customers: RecordFile | None = Field(default=None, json_schema_extra={"record": "customers"})
    """Customers as points, or as counts by junction. They give districts' connections, the weights of average pressure
    and unavoidable losses. By default connections are estimated from demand."""

    def counted_connections(self, network: Network) -> Floats | None:
        if self.customers is None:
            return None
        counts: dict[str, float] = self.customers.value()
        by_node = np.zeros(len(network.node_ids))
        by_node[positions(network.node_index, tuple(counts), "node")] = list(counts.values())
        return by_node

    def connections(self, run: Run, demand_per_connection_lps: float) -> Floats:
        counted = self.counted_connections(run.network)
        return run.mean_demand_lps / demand_per_connection_lps if counted is None else counted

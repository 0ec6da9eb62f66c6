"""Making every district one piece, by changing the records and not the network."""

import numpy as np

from sectora.arrays import Floats, Ints, sums
from sectora.audit.findings import pieces_of, stray_nodes
from sectora.audit.today import Today, crossing
from sectora.districts.count_range import FEWEST_CONNECTIONS
from sectora.graph import components


def regrouped(today: Today, connections: Floats) -> Ints:
    """A small stray piece joins the district that it is open to; any other becomes a district of its own."""
    districts = _dry_parts_undivided(today)
    while _hand_over_scraps(today, connections, districts):
        pass
    piece, strays = pieces_of(today.run, districts), stray_nodes(today.run, districts)
    last = len(today.names)
    for label in np.unique(piece[strays]).tolist():
        has_customers = bool(today.run.has_demand[piece == label].any())
        last += has_customers
        districts[piece == label] = last if has_customers else 0
    return districts


def _dry_parts_undivided(today: Today) -> Ints:
    """A boundary through mains that no water reaches would ask for meters that measure nothing."""
    run, network, districts = today.run, today.run.network, today.districts.copy()
    system = components(len(districts), network.ends[run.ever_open])
    unmetered = crossing(network, districts) & run.ever_open & ~today.has_meter
    for node in network.ends[unmetered & ~run.supplied[network.ends[:, 0]], 0].tolist():
        districts[system == system[node]] = districts[node]
    return districts


def _hand_over_scraps(today: Today, connections: Floats, districts: Ints) -> bool:
    """Give each scrap to the district with which it exchanges most unmetered water. Returns whether there was one."""
    run, ends = today.run, today.run.network.ends
    piece, strays = pieces_of(run, districts), stray_nodes(run, districts)
    is_small = (sums(piece, connections) < FEWEST_CONNECTIONS) & ~np.isin(
        np.arange(piece.max() + 1), piece[run.is_source]
    )
    open_links = np.flatnonzero(crossing(run.network, districts) & run.ever_open)
    # What is in no district and leads to several is a trunk main. What hangs on one alone was left out of the records.
    touching = np.concatenate([ends[open_links], ends[open_links, ::-1]])
    neighbours = np.unique(np.column_stack([piece[touching[:, 0]], districts[touching[:, 1]]]), axis=0)
    hangs_on_one = np.bincount(neighbours[:, 0], minlength=len(is_small)) == 1
    is_scrap = is_small[piece] & (strays | ((districts == 0) & hangs_on_one[piece]))
    takers: dict[int, int] = {}
    for link in sorted(open_links[~today.has_meter[open_links]].tolist(), key=lambda link: -run.max_flow.value[link]):
        for scrap, other in (ends[link], ends[link, ::-1]):
            if is_scrap[scrap] and districts[other] and not strays[other]:
                takers.setdefault(int(piece[scrap]), int(districts[other]))
    for label, taker in takers.items():
        districts[piece == label] = taker
    return bool(takers)

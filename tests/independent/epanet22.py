"""Runs an .inp file, just as it is, in the EPANET 2.2 that WNTR bundles. It uses nothing of Sectora's.

WNTR's simulator would rewrite the file first, so this calls WNTR's wrapper of the toolkit instead.
"""

import ctypes
import os
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import networkx as nx
import numpy as np
import pandas as pd
from wntr.epanet.toolkit import ENepanet
from wntr.epanet.util import EN, FlowUnits

VERSION = 20200
FRESH_FLOWS = 10
DEMAND_MULTIPLIER = 4
ACCURACY = 1
PSI_PER_FOOT = 0.4333


@dataclass(frozen=True)
class Run:
    """A model and what it did, in m, mm and L/s. A table by step has a row for each time and a column for each id."""

    nodes: pd.DataFrame
    links: pd.DataFrame
    start_clock_s: int
    converged: bool
    # By step:
    head: pd.DataFrame
    outflow: pd.DataFrame
    demand: pd.DataFrame
    flow: pd.DataFrame
    is_open: pd.DataFrame
    setting: pd.DataFrame
    """Only those of PRVs are in metres."""

    @property
    def times(self):
        return self.head.index

    @cached_property
    def pressure(self):
        return self.head - self.nodes.elevation

    @cached_property
    def velocity(self):
        pipes = self.links[self.links.type <= EN.PIPE]
        return 1000 * self.flow[pipes.index].abs() / (np.pi / 4 * pipes.diameter**2)

    @cached_property
    def junctions(self):
        return self.nodes.index[self.nodes.type == EN.JUNCTION]

    @cached_property
    def tanks(self):
        return self.nodes.index[self.nodes.type == EN.TANK]

    @cached_property
    def customers(self):
        return self.junctions[(self.demand[self.junctions] > 0).any()]

    @cached_property
    def graph(self):
        """All nodes, and the links that are ever open."""
        graph = nx.Graph()
        graph.add_nodes_from(self.nodes.index)
        graph.add_edges_from(self.links.loc[self.is_open.any(), ["start", "end"]].to_numpy())
        return graph

    @cached_property
    def supplied(self):
        """The nodes with a path to a reservoir, a tank or an inflow."""
        sources = set(self.nodes.index[(self.nodes.type != EN.JUNCTION) | (self.demand < 0).any()])
        return {node for piece in nx.connected_components(self.graph) if piece & sources for node in piece}

    def mean(self, by_step):
        """Over time: a step holds until the next."""
        if len(self.times) == 1:
            return by_step.iloc[0]
        spans = np.diff(self.times)
        return by_step.iloc[:-1].mul(spans, axis=0).sum() / spans.sum()


class Model:
    """An open file. It reads values in m, mm and L/s, whatever the file's units."""

    def __init__(self, toolkit):
        self.toolkit = toolkit
        units = FlowUnits(toolkit.ENgetflowunits())
        self.lps = 1000 * units.factor
        self.m = 0.3048 if units.is_traditional else 1
        self.mm = 25.4 if units.is_traditional else 1
        self.m_of_pressure = self.m / PSI_PER_FOOT if units.is_traditional else 1
        self.nodes = range(1, toolkit.ENgetcount(EN.NODECOUNT) + 1)
        self.links = range(1, toolkit.ENgetcount(EN.LINKCOUNT) + 1)

    def call(self, function, *arguments):
        """Call a function of the toolkit that WNTR does not wrap."""
        code = getattr(self.toolkit.ENlib, f"EN_{function}")(self.toolkit._project, *arguments)
        assert code == 0, f"EN_{function} gave error {code}"

    def get(self, kind, function, *arguments):
        value = kind()
        self.call(function, *arguments, ctypes.byref(value))
        return value.value

    def of_nodes(self, code):
        return np.array([self.toolkit.ENgetnodevalue(node, code) for node in self.nodes])

    def of_links(self, code):
        return np.array([self.toolkit.ENgetlinkvalue(link, code) for link in self.links])

    def node_table(self):
        columns = {
            "type": [self.toolkit.ENgetnodetype(node) for node in self.nodes],
            "elevation": self.of_nodes(EN.ELEVATION) * self.m,
            "level_range": (self.of_nodes(EN.MAXLEVEL) - self.of_nodes(EN.MINLEVEL)) * self.m,
        }
        return pd.DataFrame(columns, index=[self.toolkit.ENgetnodeid(node) for node in self.nodes])

    def link_table(self, node_ids):
        rows = {}
        for link in self.links:
            name = ctypes.create_string_buffer(32)
            start = ctypes.c_int()
            end = ctypes.c_int()
            self.call("getlinkid", link, name)
            self.call("getlinknodes", link, ctypes.byref(start), ctypes.byref(end))
            rows[name.value.decode()] = (
                self.toolkit.ENgetlinktype(link),
                node_ids[start.value - 1],
                node_ids[end.value - 1],
            )
        return pd.DataFrame.from_dict(rows, "index", columns=["type", "start", "end"]).assign(
            diameter=self.of_links(EN.DIAMETER) * self.mm,
            length=self.of_links(EN.LENGTH) * self.m,
            roughness=self.of_links(EN.ROUGHNESS),
            starts_open=self.of_links(EN.INITSTATUS) > 0,
        )

    def demands(self, times):
        """What consumers ask for, by step and node. EPANET 2.2 reports it only together with the leaks."""
        periods = (times + self.toolkit.ENgettimeparam(EN.PATTERNSTART)) // self.toolkit.ENgettimeparam(EN.PATTERNSTEP)
        factors = [np.ones(len(times))]
        for pattern in range(1, self.toolkit.ENgetcount(EN.PATCOUNT) + 1):
            places = periods % self.get(ctypes.c_int, "getpatternlen", pattern) + 1
            factors.append(np.array([self.get(ctypes.c_double, "getpatternvalue", pattern, int(at)) for at in places]))
        demands = np.zeros((len(times), len(self.nodes)))
        for node in self.nodes:
            for category in range(1, self.get(ctypes.c_int, "getnumdemands", node) + 1):
                base = self.get(ctypes.c_double, "getbasedemand", node, category)
                demands[:, node - 1] += base * factors[self.get(ctypes.c_int, "getdemandpattern", node, category)]
        return demands * self.get(ctypes.c_double, "getoption", DEMAND_MULTIPLIER) * self.lps

    def state(self):
        return {
            "head": self.of_nodes(EN.HEAD) * self.m,
            "outflow": self.of_nodes(EN.DEMAND) * self.lps,
            "flow": self.of_links(EN.FLOW) * self.lps,
            "is_open": self.of_links(EN.STATUS) > 0,
            "setting": self.of_links(EN.SETTING) * self.m_of_pressure,
        }

    def has_converged(self):
        error = self.get(ctypes.c_double, "getstatistic", EN.RELATIVEERROR)
        return error <= self.get(ctypes.c_double, "getoption", ACCURACY)


@contextmanager
def opened(file):
    toolkit = ENepanet(version=2.2)
    version = ctypes.c_int()
    toolkit.ENlib.EN_getversion(ctypes.byref(version))
    assert version.value == VERSION, f"WNTR has loaded EPANET {version.value}"
    toolkit.ENopen(str(file), os.devnull, "")
    try:
        yield Model(toolkit)
    finally:
        toolkit.ENclose()


def simulate(file, hours=None, demand_factor=1.0):
    """Run the model's period, or so many hours in its place, and keep every hydraulic step."""
    with opened(file) as model:
        toolkit = model.toolkit
        if hours is not None:
            toolkit.ENsettimeparam(EN.DURATION, round(hours * 3600))
        multiplier = demand_factor * model.get(ctypes.c_double, "getoption", DEMAND_MULTIPLIER)
        model.call("setoption", DEMAND_MULTIPLIER, ctypes.c_double(multiplier))
        nodes = model.node_table()
        links = model.link_table(nodes.index.tolist())

        states = {}
        converged = True
        toolkit.ENopenH()
        toolkit.ENinitH(FRESH_FLOWS)
        while True:
            time = toolkit.ENrunH()
            states[time] = model.state()
            converged &= model.has_converged()
            if not toolkit.ENnextH():
                break
        toolkit.ENcloseH()
        times = np.array(list(states))

        def by_step(name, elements):
            return pd.DataFrame(np.array([state[name] for state in states.values()]), times, elements.index)

        return Run(
            nodes=nodes,
            links=links,
            start_clock_s=toolkit.ENgettimeparam(EN.STARTTIME),
            converged=converged,
            head=by_step("head", nodes),
            outflow=by_step("outflow", nodes),
            demand=pd.DataFrame(model.demands(times), times, nodes.index),
            flow=by_step("flow", links),
            is_open=by_step("is_open", links),
            setting=by_step("setting", links),
        )

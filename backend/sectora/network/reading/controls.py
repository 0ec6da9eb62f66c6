"""Simple controls and rules."""

from sectora.messages import Message
from sectora.network.kinds import LinkKind, NodeKind
from sectora.network.reading.draft import Draft
from sectora.network.reading.links import Links
from sectora.network.reading.nodes import Nodes
from sectora.network.reading.row import Keywords, Row, rows
from sectora.network.reading.status import OPEN_OR_CLOSED

_CONTROL_FORM = "LINK id status IF NODE id ABOVE value | LINK id status AT TIME time"
_CLOCKS = Keywords("TIME", "CLOCKTIME")
_SIDES = Keywords("ABOVE", "BELOW", also={">": "ABOVE", "<": "BELOW"})

_CLAUSES = Keywords("RULE", "IF", "AND", "OR", "THEN", "ELSE", "PRIOrity", "DISABLED")
_MAY_FOLLOW = {
    "IF": ("RULE",),
    "AND": ("IF", "THEN", "ELSE"),
    "OR": ("IF",),
    "THEN": ("IF",),
    "ELSE": ("THEN",),
    "PRIORITY": ("THEN", "ELSE"),
    "DISABLED": ("THEN", "ELSE", "PRIORITY"),
}
_OBJECTS = Keywords("JUNCtion", "RESERvoir", "TANK", "NODE", "PIPE", "PUMP", "VALVE", "LINK", "SYSTEM")
_SYSTEM_VARIABLES = Keywords("DEMAND", "TIME", "CLOCKTIME")
_JUNCTION_VARIABLES = Keywords("DEMAND", "HEAD", "GRADE", "LEVEL", "PRESSURE")
_TANK_VARIABLES = Keywords(*_JUNCTION_VARIABLES.names, "FILLTIME", "DRAINTIME")
_LINK_VARIABLES = Keywords("FLOW", "STATUS", "SETTING")
_RELATIONS = Keywords(
    "=", "<>", "<=", ">=", "<", ">", "IS", "NOT", "BELOW", "ABOVE", also={"=>": ">=", "=<": "<=", "!=": "<>"}
)
_STATES = Keywords("OPEN", "CLOSED", "ACTIVE")


def read_controls(draft: Draft, nodes: Nodes, links: Links) -> None:
    for row in rows(draft, "CONTROLS"):
        disabled = row.words[-1].upper().startswith(b"DISABLED")
        if not row.has(6 + disabled, _CONTROL_FORM):
            continue
        _read_action(row, links, 1, 2, OPEN_OR_CLOSED)
        if row.maybe(4, _CLOCKS):
            row.time(5, len(row) - disabled)
        elif row.has(8 + disabled, _CONTROL_FORM):
            node = row.find(5, nodes.names)
            row.keyword(6, _SIDES)
            row.number(7)
            if disabled and node >= 0 and nodes.kind[node] == NodeKind.JUNCTION:
                row.set_aside("disabled_control", Message("files.disabled_control"))


def _read_action(row: Row, links: Links, link_at: int, value_at: int, states: Keywords) -> None:
    link = row.find(link_at, links.names)
    kind = LinkKind(links.kind[link]) if link >= 0 else None
    if kind is not None:
        links.controlled[link] = True
    if kind == LinkKind.CHECK_VALVE_PIPE:
        row.fault("check_valve_status", Message("files.check_valve_control", id=row.show(link_at)))
    elif kind == LinkKind.GPV or not row.is_numeric(value_at):
        row.keyword(value_at, states)
    else:
        may_be_negative = row.table.section == "CONTROLS" and kind is not None and kind > LinkKind.PUMP
        row.number(value_at, "any" if may_be_negative else "not negative", "files.setting")


def read_rules(draft: Draft, nodes: Nodes, links: Links) -> None:
    part = None
    for row in rows(draft, "RULES"):
        clause = row.keyword(0, _CLAUSES)
        if clause is None:
            continue
        if clause != "RULE" and part not in _MAY_FOLLOW[clause]:
            row.fault("rule_order", Message("files.rule_order", clause=clause))
        if clause not in ("AND", "OR", "DISABLED"):
            part = clause
        if clause == "RULE":
            _read_label(row)
        elif clause == "PRIORITY" and row.has(2, "PRIORITY value"):
            row.number(1)
        elif clause in ("IF", "OR") or (clause == "AND" and part == "IF"):
            _read_premise(row, nodes, links)
        elif clause in ("THEN", "ELSE", "AND") and _has_exactly(row, 6, f"{clause} LINK id STATUS IS value"):
            _read_action(row, links, 2, 5, _STATES)


def _has_exactly(row: Row, count: int, form: str) -> bool:
    if len(row) != count:
        row.fault("rule_clause", Message("files.clause_length", words=len(row), needed=count, form=form))
    return len(row) == count


def _read_label(row: Row) -> None:
    """EPANET 2.2 took any number of words after RULE; 2.3 wants one."""
    if len(row) == 1:
        row.respell(0, b"RULE %d" % row.draft.line_number(row.line), "rule_label")
    elif len(row) > 2 and row.words[2].upper() == b"IF":
        row.fault("rule_clause", Message("files.clause_after_label"))
    elif len(row) > 2:
        label = b"_".join(row.words[1:])
        words = dict.fromkeys(range(2, len(row)), b"") | {1: label}
        row.replace(words, "rule_label", Message("files.label_joined", label=row.draft.show(label)))


def _read_premise(row: Row, nodes: Nodes, links: Links) -> None:
    subject = row.keyword(1, _OBJECTS)
    if subject == "SYSTEM":
        variable = row.keyword(2, _SYSTEM_VARIABLES)
        row.keyword(3, _RELATIONS)
        if variable in _CLOCKS.names:
            row.time(4, len(row))
        elif variable and _has_exactly(row, 5, "IF SYSTEM DEMAND > value"):
            row.number(4)
    elif subject and _has_exactly(row, 6, "IF object id property comparison value"):
        if subject in ("PIPE", "PUMP", "VALVE", "LINK"):
            row.find(2, links.names)
            variables = _LINK_VARIABLES
        else:
            node = row.find(2, nodes.names)
            variables = _JUNCTION_VARIABLES if node >= 0 and nodes.kind[node] == NodeKind.JUNCTION else _TANK_VARIABLES
        row.keyword(3, variables)
        row.keyword(4, _RELATIONS)
        if not row.maybe(5, _STATES):
            row.number(5)

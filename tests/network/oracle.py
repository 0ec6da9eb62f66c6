"""What EPANET itself makes of a text, sharing no code with the reader."""

import os
import tempfile
import warnings
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from epanet import toolkit as en

FIXTURES = Path(__file__).parents[1] / "fixtures"
BASE = (FIXTURES / "base.inp").read_text()


@contextmanager
def opened(text):
    project = en.createproject()
    try:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "network.inp")
            path.write_bytes(text)
            en.open(project, str(path), os.devnull, "")
        yield project
    finally:
        en.deleteproject(project)


def nodes(project):
    return range(1, en.getcount(project, en.NODECOUNT) + 1)


def links(project):
    return range(1, en.getcount(project, en.LINKCOUNT) + 1)


def pressures(text, hours=24):
    """Pressure heads in metres: a row for each whole hour, a column for each junction."""
    with opened(text) as project, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        metres = 1 if en.getflowunits(project) >= en.LPS else 0.3048
        junctions = [i for i in nodes(project) if en.getnodetype(project, i) == en.JUNCTION]
        elevation = np.array([en.getnodevalue(project, i, en.ELEVATION) for i in junctions])
        en.settimeparam(project, en.DURATION, min(hours * 3600, en.gettimeparam(project, en.DURATION)))
        en.openH(project)
        en.initH(project, 10)
        heads = []
        while True:
            if en.runH(project) % 3600 == 0:
                heads.append([en.getnodevalue(project, i, en.HEAD) for i in junctions])
            if en.nextH(project) == 0:
                en.closeH(project)
                return (np.array(heads) - elevation) * metres


def assert_described_as_by_epanet(network, text):
    """The network's arrays against the toolkit's, element by element."""

    def name(raw):
        return raw.encode(errors="surrogateescape").decode(network.encoding, "replace").replace("\x7f", " ")

    with opened(text) as project:
        metres, mm = (1, 1) if en.getflowunits(project) >= en.LPS else (0.3048, 25.4)

        def of_links(code):
            return np.array([en.getlinkvalue(project, k, code) for k in links(project)])

        assert network.node_ids == tuple(name(en.getnodeid(project, i)) for i in nodes(project))
        assert network.link_ids == tuple(name(en.getlinkid(project, k)) for k in links(project))
        assert network.node_kind.tolist() == [en.getnodetype(project, i) for i in nodes(project)]
        assert network.link_kind.tolist() == [en.getlinktype(project, k) for k in links(project)]
        assert (network.ends + 1).tolist() == [list(en.getlinknodes(project, k)) for k in links(project)]
        elevation = np.array([en.getnodevalue(project, i, en.ELEVATION) for i in nodes(project)])
        np.testing.assert_allclose(network.elevation_m, elevation * metres, atol=1e-9)
        np.testing.assert_allclose(network.length_m, of_links(en.LENGTH) * metres)
        np.testing.assert_allclose(network.diameter_mm, of_links(en.DIAMETER) * mm)
        is_pump = network.link_kind == en.PUMP
        stopped = is_pump & (of_links(en.INITSETTING) == 0)
        assert network.starts_closed.tolist() == ((of_links(en.INITSTATUS) == 0) | stopped).tolist()
        scheduled = is_pump & (of_links(en.LINKPATTERN) > 0)
        assert not (scheduled & ~network.controlled).any()
        assert all(
            en.getlinkvalue(project, int(k) + 1, en.LINK_INCONTROL)
            for k in np.flatnonzero(network.controlled & ~scheduled)
        )
        controlled = {en.getcontrol(project, c + 1)[1] - 1 for c in range(en.getcount(project, en.CONTROLCOUNT))}
        assert network.controlled[list(controlled)].all()
        assert network.duration_s == en.gettimeparam(project, en.DURATION)


EVERY = (FIXTURES / "every_section.inp").read_text()


def changed(text, *pairs):
    """The text with each old piece, which must be there, replaced by the new one."""
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    return text


def line_of(text, piece):
    return text[: text.index(piece)].count("\n") + 1

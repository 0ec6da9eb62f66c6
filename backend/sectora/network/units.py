"""The units of a file, and what they are in SI."""

from dataclasses import dataclass, replace

US_FLOW_UNITS = ("CFS", "GPM", "MGD", "IMGD", "AFD")

_METRES_PER_FOOT = 0.3048
_PSI_PER_METRE = 0.4333 / _METRES_PER_FOOT  # EPANET's own factors, so that settings come back exactly
_PER_PSI = {"PSI": 1.0, "KPA": 6.895, "BAR": 0.068948}
_LITRES_PER_SECOND = {
    "CFS": 28.316847,
    "GPM": 0.0630902,
    "MGD": 43.812636,
    "IMGD": 52.616782,
    "AFD": 14.27641,
    "LPS": 1.0,
    "LPM": 1 / 60,
    "MLD": 11.574074,
    "CMH": 1 / 3.6,
    "CMD": 1 / 86.4,
    "CMS": 1e3,
}


@dataclass(frozen=True)
class Units:
    """A file's units, as EPANET 2.3 reads them."""

    flow: str
    pressure: str
    specific_gravity: float
    headloss: str
    """H-W, D-W or C-M."""

    @property
    def metric(self) -> bool:
        return self.flow not in US_FLOW_UNITS

    @property
    def litres_per_second(self) -> float:
        return _LITRES_PER_SECOND[self.flow]

    @property
    def metres(self) -> float:
        """The metres in the file's unit of length and head."""
        return 1.0 if self.metric else _METRES_PER_FOOT

    @property
    def millimetres(self) -> float:
        """The millimetres in the file's unit of diameter."""
        return 1.0 if self.metric else 25.4

    @property
    def roughness(self) -> float:
        """Darcy-Weisbach roughness is in mm or in thousandths of a foot; the other formulas' have no unit."""
        return self.metres if self.headloss == "D-W" else 1.0

    def usual(self) -> "Units":
        """These units with the flow unit's own pressure unit, which every version of EPANET reads alike."""
        return replace(self, pressure="METERS" if self.metric else "PSI")

    @property
    def pressure_per_metre(self) -> float:
        if self.pressure in _PER_PSI:
            return _PSI_PER_METRE * _PER_PSI[self.pressure] * self.specific_gravity
        return 1.0 if self.pressure == "METERS" else 1 / _METRES_PER_FOOT

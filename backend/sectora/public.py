"""The library's public names, which `sectora` hands out."""

from sectora.audit import AuditParameters, audit_districts
from sectora.decision import Workbench
from sectora.design.capacity import find_capacity
from sectora.design.changes import Design
from sectora.design.costs import Price
from sectora.design.inspection import inspect
from sectora.design.report import DesignReport, Result
from sectora.design.verification import verify
from sectora.districts import DistrictParameters, design_districts
from sectora.districts.comparison import ComparisonParameters, compare_communities
from sectora.errors import InputError, NoValidDesignError, SectoraError
from sectora.export import export_design, export_inp, write_result
from sectora.network import Network
from sectora.pressure import PressureParameters, plan_pressure
from sectora.renewal import RenewalParameters, plan_renewal
from sectora.study import Progress

__all__ = [
    "AuditParameters",
    "ComparisonParameters",
    "Design",
    "DesignReport",
    "DistrictParameters",
    "InputError",
    "Network",
    "NoValidDesignError",
    "PressureParameters",
    "Price",
    "Progress",
    "RenewalParameters",
    "Result",
    "SectoraError",
    "Workbench",
    "audit_districts",
    "compare_communities",
    "design_districts",
    "export_design",
    "export_inp",
    "find_capacity",
    "inspect",
    "plan_pressure",
    "plan_renewal",
    "verify",
    "write_result",
]

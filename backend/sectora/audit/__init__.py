"""The audit: today's districts as a design, what is wrong with them, and the least work that mends it."""

from sectora.audit.parameters import AuditParameters
from sectora.audit.study import AuditStudy
from sectora.design.report import Result
from sectora.network import Network
from sectora.study import Observer, run_study

__all__ = ["STUDY", "AuditParameters", "audit_districts"]

STUDY = AuditStudy()


def audit_districts(
    network: Network, parameters: AuditParameters | None = None, *, on_progress: Observer | None = None
) -> Result:
    """The first design is the network as it is today, and the others improve on it."""
    return run_study(STUDY, network, parameters or AuditParameters(), on_progress, workers=1)

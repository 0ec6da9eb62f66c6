"""The renewal study: an ordered programme of pipes to replace."""

from sectora.design.report import Result
from sectora.network import Network
from sectora.renewal.parameters import RenewalParameters
from sectora.renewal.study import RenewalStudy
from sectora.study import Observer, run_study

__all__ = ["STUDY", "RenewalParameters", "plan_renewal"]

STUDY = RenewalStudy()


def plan_renewal(
    network: Network, parameters: RenewalParameters | None = None, *, on_progress: Observer | None = None
) -> Result:
    """Find the programme, each step of which is a valid design, or raise `NoValidDesignError` with the reason."""
    return run_study(STUDY, network, parameters or RenewalParameters(), on_progress, 1)

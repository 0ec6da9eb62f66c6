"""The renewal study: an ordered programme of pipes to replace."""

from sectora.design.report import Result
from sectora.network import Network
from sectora.renewal.chain import run_chain
from sectora.renewal.parameters import RenewalParameters
from sectora.renewal.pricing import evaluator_for
from sectora.study.model import Observer, Study
from sectora.study.running import run_study

__all__ = ["STUDY", "RenewalParameters", "plan_renewal"]

STUDY = Study("renewal", RenewalParameters, lambda _links, _parameters: 1, run_chain, evaluator_for)


def plan_renewal(
    network: Network, parameters: RenewalParameters | None = None, *, on_progress: Observer | None = None
) -> Result:
    """Find the programme, each step of which is a valid design, or raise `NoValidDesignError` with the reason."""
    return run_study(STUDY, network, parameters or RenewalParameters(), on_progress, 1)

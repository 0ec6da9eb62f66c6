"""The renewal study: an ordered programme of pipes to replace."""

from sectora.design.evaluator import Evaluator
from sectora.design.report import Result
from sectora.messages import Message
from sectora.network import Network
from sectora.renewal.chain import run_chain
from sectora.renewal.parameters import RenewalParameters
from sectora.renewal.pricing import evaluator_for
from sectora.renewal.summary import summary
from sectora.study import Observer, Study, run_study

__all__ = ["STUDY", "RenewalParameters", "plan_renewal"]


class RenewalStudy(Study[RenewalParameters, Evaluator]):
    """Find which pipes to replace first, for how much, and what that buys. Each step is proven by EPANET."""

    kind = "renewal"
    title = Message("study.renewal")
    parameters = RenewalParameters
    sequence = True
    evaluator = staticmethod(evaluator_for)
    run_chain = staticmethod(run_chain)
    summary = staticmethod(summary)
    objectives = search = None


STUDY = RenewalStudy()


def plan_renewal(
    network: Network, parameters: RenewalParameters | None = None, *, on_progress: Observer | None = None
) -> Result:
    """Find the programme, each step of which is a valid design, or raise `NoValidDesignError` with the reason."""
    return run_study(STUDY, network, parameters or RenewalParameters(), on_progress, 1)

"""The districts study: a front of ways to divide a network."""

from sectora.design.report import Result
from sectora.districts.chain import evaluator_for, run_chain
from sectora.districts.effort import count_chains
from sectora.districts.parameters import DistrictParameters
from sectora.districts.territory import default_count
from sectora.network import Network
from sectora.study.model import Observer, Study
from sectora.study.running import run_study

__all__ = ["STUDY", "DistrictParameters", "default_count", "design_districts"]

STUDY = Study("districts", DistrictParameters, count_chains, run_chain, evaluator_for)


def design_districts(
    network: Network,
    parameters: DistrictParameters | None = None,
    *,
    on_progress: Observer | None = None,
    workers: int = 1,
) -> Result:
    """Find a front of valid designs, or raise `NoValidDesignError` with the rule that binds.

    More `workers` give the same result sooner. They are processes, so a script that asks for them needs the usual
    `if __name__ == "__main__"` guard.
    """
    return run_study(STUDY, network, parameters or DistrictParameters(), on_progress, workers)

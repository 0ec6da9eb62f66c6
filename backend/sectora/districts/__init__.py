"""The districts study: a front of ways to divide a network."""

from sectora.design.report import Result
from sectora.districts.parameters import DistrictParameters
from sectora.districts.study import DistrictStudy
from sectora.districts.territory import default_count
from sectora.network import Network
from sectora.study import Observer, run_study

__all__ = ["STUDY", "DistrictParameters", "default_count", "design_districts"]

STUDY = DistrictStudy()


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

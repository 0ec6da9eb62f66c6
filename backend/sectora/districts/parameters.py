"""What can be asked of a districts study."""

from typing import Literal

from pydantic import Field

from sectora.design.study import StudyParameters


class DistrictParameters(StudyParameters):
    """The single source of the study's flags, API schema, form help and reference page."""

    districts: int | None = Field(
        default=None,
        ge=2,
        le=2000,
        title="Districts",
        description="How many districts to form. By default, metered: a number that suits the network's size; "
        "isolated: every number that its sources allow.",
    )
    mode: Literal["metered", "isolated"] = Field(
        default="metered",
        title="Mode",
        description="Metered districts exchange water through meters. "
        "Isolated districts each have a source of their own and no open boundary.",
    )
    objective: Literal["resilience", "gini", "std"] = Field(
        default="resilience",
        title="Objective",
        description="What to trade against the number of devices: resilience loss, or how unequal the districts' "
        "demands are, by the Gini coefficient or the standard deviation.",
    )
    algorithm: Literal["leiden", "louvain"] = Field(
        default="leiden", title="Algorithm", description="How to find the communities that districts start from."
    )

"""Networks to try Sectora on: a town of our own, and those that WNTR installs."""

from importlib.util import find_spec
from pathlib import Path

from sectora.errors import InputError
from sectora.messages import Message, Sentence, Worded
from sectora.samples.metered import metered_town
from sectora.samples.town import generate_town

__all__ = ["SAMPLES", "Sample", "load_sample"]


class Sample(Worded, frozen=True):
    """A network that needs no upload."""

    id: str
    name: Sentence
    description: Sentence


SAMPLES = (
    Sample(id="town", name=Message("service.town_name"), description=Message("service.town")),
    Sample(id="Net1", name="Net1", description=Message("service.net1")),
    Sample(id="Net2", name="Net2", description=Message("service.net2")),
    Sample(id="Net3", name="Net3", description=Message("service.net3")),
    Sample(id="ky4", name="ky4", description=Message("service.ky4")),
    Sample(id="ky10", name="ky10", description=Message("service.ky10")),
    Sample(id="Net6", name="Net6", description=Message("service.net6")),
    Sample(id="metered-town", name=Message("nights.town_name"), description=Message("nights.town")),
)


def load_sample(sample_id: str) -> bytes:
    """The .inp file of one of `SAMPLES`."""
    ids = [sample.id for sample in SAMPLES]
    if sample_id not in ids:
        raise InputError(f"There is no sample {sample_id!r}. The samples are {', '.join(ids)}.")
    if sample_id == "town":
        return generate_town(pipes=900, seed=4)
    if sample_id == "metered-town":
        return metered_town().source
    wntr = find_spec("wntr")  # importing it takes seconds
    if wntr is None or wntr.origin is None:
        raise InputError(f"The sample {sample_id} comes with WNTR, which is not installed.")
    return (Path(wntr.origin).parent / "library" / "networks" / f"{sample_id}.inp").read_bytes()

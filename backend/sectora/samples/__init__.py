"""Networks to try Sectora on: a town of our own, and those that WNTR installs."""

from importlib.util import find_spec
from pathlib import Path

from pydantic import BaseModel

from sectora.errors import InputError
from sectora.samples.town import generate_town

__all__ = ["SAMPLES", "Sample", "load_sample"]


class Sample(BaseModel, frozen=True):
    """A network that needs no upload."""

    id: str
    name: str
    description: str


SAMPLES = (
    Sample(id="town", name="Sample town", description="900 pipes, three reservoirs and a tank. A good first study"),
    Sample(id="Net1", name="Net1", description="12 pipes, a pump and a tank. EPANET's first example"),
    Sample(id="Net2", name="Net2", description="40 pipes, fed by an inflow and a tank"),
    Sample(id="Net3", name="Net3", description="117 pipes, two pumped sources and three tanks"),
    Sample(id="ky4", name="ky4", description="1,156 pipes and four tanks, from Kentucky"),
    Sample(id="ky10", name="ky10", description="1,043 pipes in many pressure zones, from Kentucky"),
    Sample(id="Net6", name="Net6", description="3,829 pipes, 61 pumps and 32 tanks"),
)


def load_sample(sample_id: str) -> bytes:
    """The .inp file of one of `SAMPLES`."""
    ids = [sample.id for sample in SAMPLES]
    if sample_id not in ids:
        raise InputError(f"There is no sample {sample_id!r}. The samples are {', '.join(ids)}.")
    if sample_id == "town":
        return generate_town(pipes=900, seed=4)
    wntr = find_spec("wntr")  # importing it takes seconds
    if wntr is None or wntr.origin is None:
        raise InputError(f"The sample {sample_id} comes with WNTR, which is not installed.")
    return (Path(wntr.origin).parent / "library" / "networks" / f"{sample_id}.inp").read_bytes()

"""What the library itself answers, for the service's answers to be compared with."""

from functools import cache

from sectora import DistrictParameters, Network, design_districts
from sectora.export import summarise


@cache
def library_result(data, **parameters):
    return design_districts(Network.from_bytes(data, "town.inp"), DistrictParameters(**parameters))


def result_file(data, **parameters):
    return summarise(library_result(data, **parameters)).model_dump(mode="json")

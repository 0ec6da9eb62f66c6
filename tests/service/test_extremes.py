"""Whatever numbers the API accepts, a study ends with designs or with a reason, and never with a defect."""

import copy
import math

import pytest
from pydantic import ValidationError

from sectora import SectoraError
from sectora.kinds import STUDIES
from tests.builder import build

TAGS = [f"NODE {node} DMA-{1 + place // 3}" for place, node in enumerate("RABCD")]  # districts for an audit
LOOP = build().reservoir("R").chain("R", "A", "B", "C", "D", "A", diameter=80)
BRIEF = {"effort": "quick", "steps": 1, "evaluations": None, "seed": 0}  # Other values of these only take longer.


def extremes(schema):
    for option in schema.get("anyOf", [schema]):
        yield from (option[bound] for bound in ("minimum", "maximum") if bound in option)
        if "exclusiveMinimum" in option:
            yield math.nextafter(option["exclusiveMinimum"], math.inf)
        if "exclusiveMaximum" in option:
            yield math.nextafter(option["exclusiveMaximum"], -math.inf)


@pytest.mark.parametrize("study", STUDIES.values(), ids=STUDIES)
def test_a_study_survives_the_extremes_of_each_parameter(study):
    fields, outcomes, defects = study.parameters.model_json_schema()["properties"], set(), []
    network = copy.deepcopy(LOOP).section("TAGS", *TAGS).done() if study.kind == "audit" else LOOP.done()
    brief = {name: value for name, value in BRIEF.items() if name in fields}
    for name in sorted(fields.keys() - BRIEF.keys()):
        for value in extremes(fields[name]):
            # With safeguards, the model would really be run for so many years.
            bounded = {"no_safeguards": True} if name == "hours" and value else {}
            try:
                parameters = study.parameters(**brief, **bounded, **{name: value})
            except ValidationError:
                continue
            try:
                result = study.run_chain(network, parameters, 0, lambda progress: None)
                result.model_validate_json(result.model_dump_json())
                outcomes.add("designs" if result.designs else "reason")
            except SectoraError:
                outcomes.add("reason")
            except Exception as error:
                defects.append(f"{name}={value}: {error!r}")
    assert defects == []
    assert outcomes == ({"designs"} if study.kind == "audit" else {"designs", "reason"})  # an audit always has today's

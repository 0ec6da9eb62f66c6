"""A message keeps its code and values wherever it goes."""

import copy
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

from sectora.errors import InputError
from sectora.export.locale import Locale
from sectora.messages import Message, Sentence, Worded, joined
from sectora.messages.wording import Wording, catalogue
from tests.builder import build

WORDINGS = json.loads(Path(__file__).with_name("wordings.json").read_text(encoding="utf-8"))


class Report(Worded, frozen=True):
    warnings: list[Sentence]
    error: Sentence | None = None


@pytest.fixture
def low(monkeypatch):
    monkeypatch.setitem(catalogue("en"), "test.low", "{name}: {low:pressure.1} at {nodes:node|nodes}, {nodes:ids}.")
    return Message("test.low", name="a\udc80", low=np.float32(2.5), nodes=np.array([f"J{n}" for n in range(5000)]))


def test_a_message_is_its_english_text_and_keeps_few_ids(low):
    assert low == "a?: 2.5 m at 5,000 nodes, J0, J1, J2 and 4,997 more."
    assert len(low.wording.model_dump_json()) < 200


def test_a_message_survives_copying_and_a_pickled_error(low):
    for again in (copy.deepcopy(low), str(pickle.loads(pickle.dumps(InputError(low))))):
        assert (again, again.wording) == (low, low.wording)


def test_a_model_sends_codes_beside_its_sentences_and_gets_them_back(low):
    report = Report(warnings=["Plain.", joined(low, "", "Plain.")], error=low)
    sent = json.loads(report.model_dump_json())
    assert (sent["warnings"], sent["error"]) == (["Plain.", f"{low} Plain."], low)
    assert sent["messages"][low]["code"] == "test.low"
    stored = Report.model_validate(sent)
    assert stored == report
    assert stored.warnings[1].values == {"first": low.wording, "second": "Plain."}


def test_a_document_stored_without_codes_still_loads():
    assert Report.model_validate_json('{"warnings": ["Old."]}').warnings == ["Old."]


def test_very_many_sentences_can_be_joined_and_stored(low):
    report = Report(warnings=[joined(*[low] * 600, lines=True)])
    assert Report.model_validate_json(report.model_dump_json()).warnings[0].splitlines() == [low] * 600


@pytest.mark.parametrize("case", WORDINGS, ids=lambda case: case["text"])
def test_the_report_words_a_message_as_the_web_app_does(case, monkeypatch):
    """The web app's messages.test.ts checks the same cases."""
    monkeypatch.setitem(catalogue(case["language"]), "test.case", case["template"])
    network = build(case["flow_units"]).reservoir("R", 100).chain("R", "A").done()
    message = Message.restore("", Wording(code="test.case", values=case["values"]))
    assert Locale(network, case["language"], "model").word(message) == case["text"]

import json
import pickle
from dataclasses import FrozenInstanceError
from pathlib import Path

import pytest

import exactcs as ec
from exactcs._certify.certificate import ledger_of, summary_of
from exactcs._certify.document import document
from exactcs._claims import table
from exactcs._claims.claim import Claim, Line
from exactcs._claims.spark import SparkByCoherence, SparkByEnumeration

FIXTURES = Path(__file__).parents[2] / "fixtures"
STORED = [
    claim for path in FIXTURES.glob("certificate-v*.json") for claim in json.loads(path.read_text())["claims"]
]


def test_the_fixtures_hold_every_kind_and_each_survives_its_json():
    claims = list(map(table.claim_from_json, STORED))
    assert set(map(type, claims)) == set(table.CLAIMS)
    assert [json.dumps(claim.to_json()) for claim in claims] == list(map(json.dumps, STORED))


def test_claims_are_values():
    for claim in map(table.claim_from_json, STORED):
        copy = pickle.loads(pickle.dumps(claim))
        assert (copy, hash(copy)) == (claim, hash(claim))
        with pytest.raises(FrozenInstanceError):
            claim.value = 0
        if hasattr(claim, "null_vector"):
            with pytest.raises(TypeError):
                claim.null_vector[0] = 1


def test_a_better_bound_spares_the_checker_an_enumeration():
    ledger = ledger_of(ec.certify([[1, 0, 1, 1], [0, 1, 1, 2]])).extended([SparkByEnumeration(2)])
    assert SparkByEnumeration(2) in ledger.extended([SparkByCoherence(1)]).claims
    assert ledger.extended([SparkByEnumeration(3)]).all(SparkByEnumeration) == [SparkByEnumeration(3)]


def test_a_new_kind_needs_only_its_class_and_a_line_in_the_table(monkeypatch):
    class Girth(Claim):
        tag = "girth"
        value: int

        def line(self, ledger):
            return Line("girth", str(self.value))

        def entries(self, ledger):
            return {"girth": self.value}

    monkeypatch.setattr(table, "CLAIMS", (*table.CLAIMS, Girth))
    plain = ec.certify([[1, 0, 1], [0, 1, 1]])
    certificate = ec.Certificate(plain.frame, ledger_of(plain).extended([Girth(6)]))
    saved = document(plain.frame, ledger_of(certificate).claims)
    assert "girth                 6" in str(certificate)
    assert summary_of(certificate)["girth"] == 6
    assert table.claim_from_json(saved["claims"][-1]) == Girth(6)

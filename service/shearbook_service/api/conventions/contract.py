"""What the OpenAPI document needs beyond what Litestar sees: headers, examples and plain names."""

import json
import re
from typing import Any

ANY_ID = "00000000-0000-4000-8000-000000000000"
BEAM = {
    "name": "B1",
    "b_mm": 300,
    "h_mm": 500,
    "d_mm": 450,
    "a_mm": 1575,
    "as_mm2": 2454,
    "fcm_mpa": 35,
    "aggregate_mm": 20,
    "v_ed_kn": 150,
}
MEMBER = {
    "name": "B1",
    "b_mm": 300,
    "h_mm": 550,
    "cover_mm": 30,
    "concrete": "C30/37",
    "length_mm": 6000,
    "top": "3H20",
    "bottom": "4H20",
    "stirrups": "H10@200",
}
FORCES = [
    {"combination": "ULS", "x_mm": 0, "v_ed_kn": 150, "m_ed_knm": -100},
    {"combination": "ULS", "x_mm": 1500, "v_ed_kn": 75, "m_ed_knm": 68.75},
    {"combination": "ULS", "x_mm": 3000, "v_ed_kn": 0, "m_ed_knm": 125},
    {"combination": "ULS", "x_mm": 4500, "v_ed_kn": -75, "m_ed_knm": 68.75},
    {"combination": "ULS", "x_mm": 6000, "v_ed_kn": -150, "m_ed_knm": -100},
]
MEMBER_CHECK = {"member": MEMBER, "forces": FORCES, "models": ["ec2_2004"]}
MIX = {"name": "C35 with 30 kg", "fck_mpa": 35, "fibre_dosage_kg_m3": 30}
CALIBRATION = {"name": "Our tests", "validation_id": ANY_ID}
MAPPING = {
    "name": "Weekly export",
    "mapping": {"headings": {"Shear": "v_ed (tonf)"}, "axial": "tension-positive"},
}
STUDY = {"beam": BEAM, "field": "a_over_d", "start": 2, "stop": 6, "points": 5, "models": ["mari2014"]}
EXAMPLES: dict[str, object] = {
    "checkBeam": {"beam": BEAM, "models": ["mari2014"]},
    **dict.fromkeys(("studyBeam", "tabulateStudy", "drawStudy"), STUDY),
    "designBeams": {"beam": BEAM, "model": "mari2014", "solve": "stirrups"},
    "createProject": {"name": "Car park"},
    "reviseProject": {"name": "Car park", "settings": {"ec2_2004": {"alpha_cc": 0.85}}},
    "createBeam": BEAM,
    "reviseBeam": {**BEAM, "asw_mm2": 100.5, "stirrup_spacing_mm": 200},
    "createResults": {"models": ["recommended", "ec2_2004"]},
    "checkMember": MEMBER_CHECK,
    "checkMemberStations": MEMBER_CHECK,
    "createMember": {**MEMBER, "forces": FORCES},
    "reviseMember": {**MEMBER, "stirrups": "H10@150"},
    "createMemberResults": {"models": ["ec2_2004"]},
    "createMemberBatch": {"members": [{**MEMBER, "forces": FORCES}]},
    "designMember": {"models": ["ec2_2004"]},
    "createUpload": {"members": [MEMBER]},
    "createImport": {"beams": [BEAM]},
    "createCalculation": {"models": ["ec2_2004"]},
    "createMix": MIX,
    "reviseMix": {**MIX, "aggregate_mm": 20},
    "createTest": {"fr1_mpa": 4.1, "fr3_mpa": 3.8},
    "excludeSpecimen": {"specimen_id": ANY_ID, "reason": "It cracked outside the notch."},
    "includeSpecimen": {"specimen_id": ANY_ID, "reason": "The photograph shows the crack in the notch."},
    "createBatch": {"beams": [BEAM]},
    "createValidation": {"beams": [{**BEAM, "v_test_kn": 160}]},
    "createCalibration": CALIBRATION,
    "reviseCalibration": CALIBRATION,
    "createMapping": MAPPING,
    "reviseMapping": MAPPING,
    "createOptimisation": {"models": ["ec2_2004"], "stirrups": {"diameters_mm": [8, 10]}},
    "adoptDesign": {},
    "judgeResult": {"comment": "Checked against the drawings."},
    "judgeResults": {"result_ids": [ANY_ID], "comment": "Checked against the drawings."},
    "judgeJob": {"decision": "rejected", "comment": "The loads are superseded."},
    "judgeRemoval": {"comment": "The opening was moved, and the beam is not built."},
    "createWebhook": {"url": "https://hooks.example.com/shearbook", "events": ["job.failed"]},
    "issueKey": {"user": "scheduler", "role": "engineer"},
}
TEST_OPTIONS = {
    "name": "options",
    "in": "query",
    "description": "The kind's options, each as a parameter of its own, such as `load_unit=kN`.",
    "style": "form",
    "explode": True,
    "schema": {"type": "object", "additionalProperties": {"type": "string"}},
}
VERSIONED = ("Project", "StoredBeam", "StoredMix", "StoredCalibration", "StoredMapping", "StoredMember")


def _header(description: str) -> dict[str, Any]:
    return {"description": description, "required": True, "schema": {"type": "string"}}


HEADERS = {
    "X-Request-ID": _header("As in the log. The caller's own is kept."),
    "Location": _header("Where what was created can be read."),
    "ETag": _header("The revision, to send as If-Match."),
    "Retry-After": _header("Seconds."),
}
HEADERS_BY_STATUS = {"201": ["Location"], "202": ["Location"], "429": ["Retry-After"], "503": ["Retry-After"]}


def completed(generated: dict[str, Any]) -> dict[str, Any]:
    text = re.sub(r"\bPage_(?:Stored)?(\w+)_\b", r"\1Page", json.dumps(generated))
    # Litestar writes a union of objects as oneOf, though a member's design, say, is a member's result too.
    text = re.sub(r'"oneOf"(?=: \[\{"\$ref": "[^"]+"\}, \{"\$ref")', '"anyOf"', text)
    # The two mean the same, but openapi-python-client cannot read a const within a union.
    document: dict[str, Any] = json.loads(re.sub(r'"const": ("\w+")', r'"enum": [\1]', text))
    shared: dict[str, Any] = {}
    for operation in (operation for methods in document["paths"].values() for operation in methods.values()):
        if operation["operationId"] == "createTest":
            operation["parameters"].append(TEST_OPTIONS)
        if "requestBody" in operation:
            operation["requestBody"]["content"]["application/json"]["example"] = EXAMPLES[
                operation["operationId"]
            ]
        for status, response in operation["responses"].items():
            is_versioned = any(f'schemas/{name}"' in json.dumps(response) for name in VERSIONED)
            names = ["X-Request-ID", *HEADERS_BY_STATUS.get(status, []), *["ETag"] * is_versioned]
            response["headers"] = {name: {"$ref": f"#/components/headers/{name}"} for name in names}
            if status >= "400":
                shared[f"Problem{status}"] = response
                operation["responses"][status] = {"$ref": f"#/components/responses/Problem{status}"}
        if any(one["name"] == "Idempotency-Key" for one in operation.get("parameters", [])):
            refusals = {
                status: {"$ref": f"#/components/responses/Problem{status}"} for status in ("409", "413")
            }
            operation["responses"] = dict(sorted((operation["responses"] | refusals).items()))
    _describe_defaults(document)
    document["components"] |= {"headers": HEADERS, "responses": dict(sorted(shared.items()))}
    return document


def _describe_defaults(document: dict[str, Any]) -> None:
    """In words, for what a caller sends: openapi-typescript makes a field with a `default` required."""
    schemas, seen = document["components"]["schemas"], set[str]()
    waiting = [one.get("requestBody") for methods in document["paths"].values() for one in methods.values()]
    while waiting:
        for name in set(re.findall(r'"#/components/schemas/([^"]+)"', json.dumps(waiting.pop()))) - seen:
            seen.add(name)
            waiting.append(schemas[name])
            for field in schemas[name].get("properties", {}).values():
                if (default := field.pop("default", None)) is not None:
                    said = f"{field.get('description', '')} Default: `{json.dumps(default)}`."
                    field["description"] = said.strip()

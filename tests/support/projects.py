"""Tables to import into a project, and how it then stands."""

from tests.support.member_records import MEMBER

# The section of MEMBER, whose stirrups carry 384 kN by Eurocode 2.
BEAM = {
    **{name: MEMBER[name] for name in ("b_mm", "h_mm", "cover_mm", "concrete", "stirrups")},
    **{"bars": "4H20", "a_mm": 1500, "m_ed_knm": 50},
}


def beams_csv(forces):
    """Of names and their shear forces."""
    pairs, own = forces.items() if isinstance(forces, dict) else forces, ",".join(map(str, BEAM.values()))
    return "\n".join([f"name,{','.join(BEAM)},v_ed_kn", *(f"{name},{own},{force}" for name, force in pairs)])


def imported(client, project, content, **params):
    body = {"files" if isinstance(content, dict) else "content": content}
    return client.conclude(client.post(f"/v1/projects/{project}/imports", params=params, **body))


def standing(client, project):
    found = client.get(f"/v1/projects/{project}/summary").raise_for_status().json()
    return found["verdict"], {name: count for name, count in found["counts"].items() if count}

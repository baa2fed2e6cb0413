"""The demo: the example floor goes through the API, the queue and a worker, as a user's would."""

import shlex
from importlib.resources import files
from pathlib import Path
from typing import Any

from sqlalchemy.orm import Session

from shearbook.errors import printable
from shearbook.reports.verdicts import name_of, ratio
from shearbook_service.cli.database import open_database, register_key_file
from shearbook_service.cli.remote import Remote
from shearbook_store.access import keys, sign_ins
from shearbook_store.access.actor import Role

PROJECT = {"name": "Example office floor", "governing_model": "ec2_2004"}
FILES = {"file": "floor-schedule.csv", "forces": "floor-forces.csv"}
PEOPLE: dict[str, Role] = {"engineer": "engineer", "checker": "approver"}
WAIT_SECONDS = 120
NAMED = 5


def run_demo(url: str, admin_key: Path) -> None:
    remote = Remote(url, admin_key.read_text().strip(), patience=0, direct=True)
    path = _floor(remote)
    _print_summary(remote, path)
    print("\nSign in with a link. Each works once; open the second in a private window.\n")
    with open_database() as engine:
        for person, role in PEOPLE.items():
            key_file = admin_key.with_name(f"demo-{person}.key")
            secret = register_key_file(engine, key_file, f"Demo {person}", role)
            with Session(engine) as session, session.begin():
                holder = keys.authenticate(session, secret)
                link = holder and sign_ins.start(session, holder.key_id, "link")
            said = (
                f"{url}/app/sign-in/{link}?next={path}"
                if link
                else f"revoked; remove {key_file} for a new key"
            )
            print(f"  {f'{person.capitalize()}:':<10}{said}")
    key = f"$(cat {shlex.quote(str(admin_key))})"
    print(f'\nOr ask the API:\n\ncurl -H "Authorization: Bearer {key}" {url}/v1{path}/summary\n')


def _floor(remote: Remote) -> str:
    """It is imported once, so that a second run keeps what was mended and approved."""
    earlier = remote.json("GET", "/projects", params={"name": PROJECT["name"]})["items"]
    path = f"/projects/{(earlier[0] if earlier else remote.json('POST', '/projects', json=PROJECT))['id']}"
    imports = remote.json("GET", f"{path}/imports", params={"limit": 1, "include_archived": True})["items"]
    if not imports:
        examples = files("shearbook_service") / "examples"
        parts = {part: (name, (examples / name).read_bytes()) for part, name in FILES.items()}
        imports = [remote.json("POST", f"{path}/imports", files=parts)]
    remote.json("GET", f"/jobs/{imports[0]['id']}", params={"wait": WAIT_SECONDS})
    return path


def _print_summary(remote: Remote, path: str) -> None:
    summary = remote.json("GET", f"{path}/summary")
    counts = (f"{count} {name.replace('_', ' ')}" for name, count in summary["counts"].items() if count)
    print(f"\n{PROJECT['name']}, by {summary['governing_model'] or 'any model'}: {', '.join(counts)}.\n")
    failing = remote.json("GET", f"{path}/standings", params={"state": "fail", "limit": NAMED})
    for one in failing["items"]:
        print(f"  {printable(one['name'] or '', 40):<10}fails: {_cause(one['result']['governing'])}")
    if failing["total"] > NAMED:
        print(f"  and {failing['total'] - NAMED} more")


def _cause(check: dict[str, Any]) -> str:
    used = ratio(check["utilisation"], is_failure=True)
    where = "" if check["x_mm"] is None else f" at {check['x_mm']:,.0f} mm"
    return f"{name_of(check['id'])}{where}{f', utilisation {used}' * bool(used)}"

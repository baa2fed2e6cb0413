"""An API and workers on a database and queue of their own, and a client for them."""

import hashlib
import json
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import UUID, uuid4

import httpx
from sqlalchemy import text
from sqlalchemy.orm import sessionmaker

from shearbook_migrations import upgrade
from shearbook_store.access import keys
from shearbook_store.database.connections import sync_engine
from tests.support.processes import PATIENCE, Process
from tests.support.receiver import Receiver


def _assert_conventions(prefix, response):
    """Of every answer that any test gets."""
    assert response.headers["X-Request-ID"]
    assert response.status_code not in (201, 202) or response.headers["Location"].startswith(f"{prefix}/v1/")


class Client(httpx.Client):
    def __init__(self, url, key, **options):
        super().__init__(
            base_url=url,
            headers={"Authorization": f"Bearer {key}"},
            timeout=2 * PATIENCE,
            trust_env=False,
            event_hooks={"response": [partial(_assert_conventions, httpx.URL(url).path.rstrip("/"))]},
            **options,
        )

    def create(self, path, body=None):
        response = self.post(path, json=body)
        assert response.status_code == 201, response.text
        return response.json()

    def new_project(self, **fields):
        return self.create("/v1/projects", {"name": "Tests", **fields})["id"]

    def submit(self, project, content, models="mari2014"):
        response = self.post(f"/v1/projects/{project}/batches", params={"models": models}, content=content)
        assert response.status_code == 202, response.text
        return response.json()["id"]

    def finish(self, job):
        return self.get(f"/v1/jobs/{job}", params={"wait": PATIENCE}).json()

    def optimise(self, project, search):
        return self._run(project, "optimisations", search)

    def validate(self, project, beams, models="mari2014"):
        return self._run(project, "validations", beams, models=models)

    def _run(self, project, kind, body, **params):
        response = self.post(f"/v1/projects/{project}/{kind}", json=body, params=params)
        assert response.status_code == 202, response.text
        job = self.finish(response.json()["id"])
        assert job["state"] == "succeeded", job
        return self.get(f"/v1/{kind}/{job['id']}").raise_for_status().json()

    def conclude(self, accepted):
        assert accepted.status_code == 202, accepted.text
        job = self.finish(accepted.json()["id"])
        assert job["state"] == "succeeded", job
        return self.get(f"/v1/jobs/{job['id']}/results").raise_for_status().json()

    def csv(self, job):
        finished = self.finish(job)
        assert finished["state"] == "succeeded", finished
        return self.get(f"/v1/jobs/{job}/results", params={"format": "csv"}).raise_for_status().content

    def every(self, path, limit=100):
        items, cursor = [], {}
        while cursor is not None:
            page = self.get(path, params={"limit": limit, **cursor}).raise_for_status().json()
            items += page["items"]
            cursor = page["next"] and {"cursor": page["next"]}
        return items

    def intact_chain(self, project):
        """The project's events, checked by the rule that the manual gives."""
        events, previous = self.every(f"/v1/projects/{project}/audit"), None
        for sequence, event in enumerate(events, start=1):
            hashed = {name: value for name, value in event.items() if name != "sha256"}
            text = json.dumps(hashed, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
            assert (event["sequence"], event["previous_sha256"]) == (sequence, previous)
            assert event["sha256"] == hashlib.sha256(text.encode()).hexdigest()
            previous = event["sha256"]
        return events


class Deployment(ExitStack):
    def __init__(
        self,
        database_url,
        redis_url,
        prepare=lambda deployment: upgrade(deployment.engine),
        receives=False,
        **settings,
    ):
        """With `receives`, webhooks may call its own `receiver`, and nothing else."""
        super().__init__()
        self.receiver = self.enter_context(Receiver()) if receives else None
        self.signing_dir = Path(self.enter_context(TemporaryDirectory()))
        settings = {
            "signing_dir": self.signing_dir,
            # A test that changes a chain must know which seals it has.
            "seal_seconds": 86_400,
            "database_url": database_url,
            "redis_url": redis_url,
            **({"webhook_hosts": self.receiver.host} if receives else {}),
            **settings,
        }
        self.variables = {f"SHEARBOOK_{name.upper()}": str(value) for name, value in settings.items()}
        self.redis_url, self.client_options = redis_url, {}
        self.engine = sync_engine(database_url)
        self.callback(self.engine.dispose)
        self.sessions = sessionmaker(self.engine)
        prepare(self)

    def start_api(self, port=0):
        self.api = self.enter_context(Process("shearbook", "api", "--port", port, variables=self.variables))
        self.url = self.api.wait_for(r"http://\S+")[0]

    def unguarded(self, statement, **values):
        """As a superuser, with the triggers off."""
        with self.engine.begin() as connection:
            connection.execute(text("SET LOCAL session_replication_role = replica"))
            connection.execute(text(statement), values)

    def worker(self):
        return Process("shearbook", "worker", variables=self.variables)

    def client(self, organisation=None, user="engineer", role="engineer", project_ids=None):
        """By default, of an organisation of its own."""
        secret, organisation = keys.new_secret(), organisation or str(uuid4())
        with self.sessions.begin() as session:
            owner, limit = (
                keys.organisation_id(session, organisation),
                project_ids and [*map(UUID, project_ids)],
            )
            keys.register(session, secret, owner, user, role, project_ids=limit)
        client = Client(self.url, secret, **self.client_options)
        client.receiver = self.receiver
        client.colleague = partial(self.client, organisation)
        self.callback(client.close)
        return client

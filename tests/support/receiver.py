"""A receiver of webhooks on loopback. Each inbox is a path of its own, with answers of its own."""

import json
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from uuid import uuid4

from standardwebhooks import Webhook

from tests.support.processes import eventually


def answer(status, **headers):
    def respond(handler):
        handler.send_response(status)
        for name, value in {"Content-Length": "0", **headers}.items():
            handler.send_header(name.replace("_", "-"), value)
        handler.end_headers()

    return respond


@dataclass
class Inbox:
    url: str
    answers: list  # one for each call, and then 204
    calls: list = field(default_factory=list)  # headers and body
    id: str = ""
    secret: str = ""

    def subscribe(self, client, **fields):
        made = client.create("/v1/webhooks", {"url": self.url, **fields})
        self.id, self.secret = made["id"], made["secret"]
        return self

    def messages(self, count):
        """Once there are so many, as the specification's own library verifies them."""
        eventually(lambda: len(self.calls) >= count)
        return [Webhook(self.secret).verify(body, headers) for headers, body in self.calls]

    def until_test(self, client):
        """All that came before a test event, which shows that nothing else was waiting."""
        sent = client.post(f"/v1/webhooks/{self.id}/test").raise_for_status().json()
        eventually(lambda: sent["payload"] in [json.loads(body) for _, body in self.calls])
        return [one for one in self.messages(1) if one["type"] != "webhook.test"]


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        inbox = self.server.inboxes.get(self.path, self.server.strays)
        inbox.calls.append((dict(self.headers), self.rfile.read(int(self.headers.get("Content-Length", 0)))))
        with suppress(OSError):
            (inbox.answers.pop(0) if inbox.answers else answer(204))(self)

    do_GET = do_CONNECT = do_POST

    def log_message(self, *_):
        pass


class Receiver(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.host, self.inboxes, self.strays = f"127.0.0.1:{self.server_port}", {}, Inbox("", [])
        self.closing = threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def inbox(self, *answers):
        path = f"/{uuid4()}?token=a%2Fb"
        self.inboxes[path] = Inbox(f"http://{self.host}{path}", list(answers))
        return self.inboxes[path]

    def server_close(self):
        self.closing.set()
        self.shutdown()
        super().server_close()

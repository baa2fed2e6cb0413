"""What a receiver is told."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal
from uuid import UUID

from shearbook_store.hashing import canonical, sha256
from shearbook_store.records.bulk import batched

EventType = Literal[
    "job.succeeded",
    "job.failed",
    "job.cancelled",
    "approval.approved",
    "approval.rejected",
    "result.out_of_date",
]
MessageType = EventType | Literal["webhook.test"]
ITEMS = 100  # of one message, so that an import of thousands is neither thousands of calls nor one huge one


@dataclass(frozen=True)
class Message:
    type: MessageType
    timestamp: str
    data: Mapping[str, object]

    @cached_property
    def body(self) -> str:
        return canonical({"type": self.type, "timestamp": self.timestamp, "data": self.data})

    def id_for(self, webhook_id: UUID) -> str:
        """From the content. After a restore, a repeat keeps its id, though a sequence is used anew."""
        return f"msg_{sha256(f'{webhook_id}{self.body}')[:32]}"


def listing(
    kind: EventType, timestamp: str, shared: Mapping[str, object], name: str, items: Sequence[object]
) -> Iterator[Message]:
    for some in batched(items, ITEMS):
        yield Message(kind, timestamp, {**shared, name: some})

"""Reports of stored records."""

from collections.abc import Callable

from shearbook.reports.document import Block
from shearbook_store.reporting.member_batch import of_member_batch
from shearbook_store.reporting.project import of_project
from shearbook_store.reporting.single import of_mix, of_optimisation, of_result, of_validation

# Each takes a session, an actor and an id. Some also take `units`.
REPORTS: dict[str, Callable[..., Block]] = {
    "result": of_result,
    "mix": of_mix,
    "optimisation": of_optimisation,
    "validation": of_validation,
    "member_batch": of_member_batch,
    "project": of_project,
}

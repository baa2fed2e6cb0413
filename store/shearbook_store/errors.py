"""Why the store refuses a request."""


class NotFoundError(Exception):
    """Also raised for another organisation's record, so that its existence stays private."""


class LimitedKeyError(Exception):
    pass


class StaleRevisionError(Exception):
    pass


class JobStateError(Exception):
    pass


class WebhookStateError(Exception):
    pass


class CorruptRecordError(Exception):
    pass


class ArchivedError(Exception):
    pass


class OutOfDateError(Exception):
    pass


class PlanChangedError(Exception):
    pass


class RejectedError(Exception):
    pass


class OwnWorkError(Exception):
    pass


class KeyringError(Exception):
    pass


class TooManyJobsError(Exception):
    pass


class ClaimLostError(Exception):
    pass


class ChainBusyError(Exception):
    """Raised only in a session that has asked not to wait. Its argument is the chain's id."""


class NewerSchemaError(Exception):
    pass

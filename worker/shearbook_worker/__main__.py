"""Runs a worker: `shearbook worker` becomes this process, with the number of children as its argument."""

import sys
import warnings

from shearbook_store.start_up import loading_modules

with loading_modules():
    from celery.exceptions import SecurityWarning
    from sqlalchemy.exc import DBAPIError

    from shearbook_store.config import Config, ConfigError
    from shearbook_store.database import schema
    from shearbook_store.errors import NewerSchemaError
    from shearbook_worker.app import create_app
    from shearbook_worker.webhooks.process import delivering


def main(concurrency: str) -> None:
    try:
        config = Config.from_environment()
        schema.refuse_to_start_on_newer(config.database_url)
    except (ConfigError, NewerSchemaError) as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except DBAPIError as error:
        print(f"The database cannot be used: {error.orig}", file=sys.stderr)
        sys.exit(5)
    app = create_app(config, int(concurrency))
    # Celery warns root about pickled messages; this worker accepts only JSON.
    warnings.simplefilter("ignore", SecurityWarning)
    app.set_default()
    # Mingle, gossip and heartbeats stall a worker after it reconnects.
    without = dict.fromkeys(("without_mingle", "without_gossip", "without_heartbeat"), True)
    with delivering(config):
        worker = app.Worker(concurrency=int(concurrency), loglevel="WARNING", quiet=True, **without)
        worker.start()
    sys.exit(worker.exitcode)


if __name__ == "__main__":
    main(sys.argv[1])

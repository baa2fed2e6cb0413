# Set POSTGRES_PASSWORD and REDIS_PASSWORD in .env first: see docs/deployment.md.
name: shearbook

x-environment: &environment
  SHEARBOOK_DATABASE_URL: postgresql://shearbook@postgres:5432/shearbook
  PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
  SHEARBOOK_REDIS_URL: redis://:${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}@redis:6379/0
  # Uploads, reports and backups pass through the temporary folder, so it is on a disk, and /tmp is not.
  TMPDIR: /var/tmp
  MPLCONFIGDIR: /var/tmp/matplotlib

x-shearbook: &shearbook
  build: .
  init: true
  read_only: true
  tmpfs: [/tmp]
  volumes: [/var/tmp]
  cap_drop: [ALL]
  environment: *environment
  env_file: [{path: shearbook.env, required: false}]

x-after-migration: &after-migration
  migrate: {condition: service_completed_successfully}
  redis: {condition: service_healthy}

x-probe: &probe
  interval: 5s
  timeout: 5s
  retries: 5
  start_period: 30s

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    shm_size: 256m
    environment:
      POSTGRES_USER: shearbook
      POSTGRES_DB: shearbook
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes: ["postgres:/var/lib/postgresql"]
    healthcheck:
      <<: *probe
      # Over TCP, because the server that sets up a new database answers on the Unix socket too early.
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, shearbook]

  redis:
    image: redis:8
    restart: unless-stopped
    command: [redis-server, --appendonly, "yes", --requirepass, "${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}
    volumes: ["redis:/data"]
    healthcheck:
      <<: *probe
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]

  migrate:
    <<: *shearbook
    command: [shearbook, migrate]
    depends_on:
      postgres: {condition: service_healthy}

  api:
    <<: *shearbook
    restart: unless-stopped
    command: [shearbook, api, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *environment
      SHEARBOOK_SIGNING_DIR: /var/lib/shearbook/signing
    volumes: ["signing:/var/lib/shearbook", /var/tmp]
    ports: ["${API_ADDRESS:-127.0.0.1:8000}:8000"]
    depends_on: *after-migration
    healthcheck:
      <<: *probe
      test:
        - CMD
        - python
        - -c
        - >-
          import http.client, sys;
          api = http.client.HTTPConnection("127.0.0.1", 8000);
          api.request("GET", "/health/ready");
          sys.exit(api.getresponse().status != 200)

  worker:
    <<: *shearbook
    restart: unless-stopped
    command: [shearbook, worker, --concurrency, "2"]
    environment:
      <<: *environment
      SHEARBOOK_HEARTBEAT_FILE: /tmp/worker-heartbeat
    stop_grace_period: 60s
    depends_on: *after-migration
    healthcheck:
      <<: *probe
      test: [CMD-SHELL, find "$$SHEARBOOK_HEARTBEAT_FILE" -mmin -1 | grep -q .]

volumes:
  postgres:
  redis:
  signing:

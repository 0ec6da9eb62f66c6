# Sectora for a team. Copy .env.example to .env first; docs/deployment.md has the steps.
name: sectora

x-settings: &settings
  SECTORA_DATABASE_URL: postgresql://sectora:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres:5432/sectora
  SECTORA_BROKER_URL: redis://:${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}@redis:6379/0
  SECTORA_CONCURRENCY: ${SECTORA_CONCURRENCY:-}
  SECTORA_MAX_UPLOAD_MB: ${SECTORA_MAX_UPLOAD_MB:-}
  SECTORA_MAX_QUEUED_STUDIES: ${SECTORA_MAX_QUEUED_STUDIES:-}
  SECTORA_TIME_LIMIT_S: ${SECTORA_TIME_LIMIT_S:-}
  SECTORA_MEMORY_LIMIT_MB: ${SECTORA_MEMORY_LIMIT_MB:-}
  SECTORA_LEASE_S: ${SECTORA_LEASE_S:-}
  SECTORA_TILE_URL: ${SECTORA_TILE_URL:-}
  SECTORA_TILE_ATTRIBUTION: ${SECTORA_TILE_ATTRIBUTION:-}

x-sectora: &sectora
  build: .
  platform: linux/amd64 # EPANET's wheel exists for no other Linux.
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment: *settings

x-after-migration: &after-migration
  migrate:
    condition: service_completed_successfully
  redis:
    condition: service_healthy

services:
  postgres:
    image: postgres:18-alpine
    user: postgres
    restart: unless-stopped
    environment:
      POSTGRES_USER: sectora
      POSTGRES_DB: sectora
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, sectora]
      interval: 5s
      retries: 12

  redis:
    image: redis:7.2-alpine
    user: redis
    restart: unless-stopped
    # Redis only carries messages, so it saves nothing.
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      retries: 12

  migrate:
    <<: *sectora
    command: [sectora, migrate]
    depends_on:
      postgres:
        condition: service_healthy

  api:
    <<: *sectora
    command: [sectora, serve, --no-browser]
    restart: unless-stopped
    depends_on: *after-migration
    environment:
      <<: *settings
      SECTORA_HOST: 0.0.0.0
      SECTORA_PORT: "8000"
      FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-127.0.0.1}
    ports:
      - "${PUBLISH_AT:-127.0.0.1:8000}:8000"
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - "import os, urllib.request as r; r.urlopen('http://127.0.0.1:' + os.environ['SECTORA_PORT'] + '/api/health')"
      interval: 15s
      timeout: 10s
      start_period: 30s

  worker:
    <<: *sectora
    command: [sectora-worker]
    restart: unless-stopped
    depends_on: *after-migration
    deploy:
      replicas: ${WORKERS:-1}
    healthcheck:
      test: [CMD, sectora-worker, --check]
      interval: 60s
      timeout: 30s
      start_period: 30s

volumes:
  database:

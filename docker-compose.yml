# Needs two secrets of your own in .env; docs/operations.md shows how to make them.
name: siteassess

x-role: &role
  build: .
  restart: unless-stopped
  init: true
  environment:
    DATABASE_URL: postgresql://siteassess:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}@postgres/siteassess
    REDIS_URL: redis://redis:6379/0
    SITEASSESS_SECRET_KEY: ${SITEASSESS_SECRET_KEY:?set SITEASSESS_SECRET_KEY in .env}
  env_file:
    - path: .env
      required: false
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: siteassess
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, siteassess]
      interval: 5s
      retries: 20

  redis:
    image: redis:7
    restart: unless-stopped
    # Every job is a row in PostgreSQL, so the broker keeps nothing.
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      retries: 20

  web:
    <<: *role
    command: [siteassess, web, --host, 0.0.0.0, --port, "8000"]
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 15s
      timeout: 10s
      start_period: 60s

  worker:
    <<: *role
    command: [siteassess, worker]
    stop_grace_period: 60s
    healthcheck:
      test: [CMD, siteassess, worker, --check]
      interval: 60s
      timeout: 30s
      start_period: 60s

volumes:
  database:

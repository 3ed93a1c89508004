# Dragoman with PostgreSQL. The two secrets have no default: docs/reference/docker.md shows how to make them.
name: dragoman

services:
  dragoman:
    build: .
    init: true
    restart: unless-stopped
    stop_grace_period: 30s
    depends_on:
      postgres:
        condition: service_healthy
    environment:
      DRAGOMAN_POSTGRES: postgres://dragoman:${POSTGRES_PASSWORD:?put the output of openssl rand -hex 24 in .env}@postgres/dragoman
      DRAGOMAN_SECRET_KEY: ${DRAGOMAN_SECRET_KEY:?put the output of openssl rand -hex 32 in .env}
      # The port is open only to this machine, so other people come through its one reverse proxy.
      DRAGOMAN_TRUST_PROXY: "1"
    ports:
      - 127.0.0.1:4400:4400
    volumes:
      - data:/data

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: dragoman
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put the output of openssl rand -hex 24 in .env}
    healthcheck:
      # Over TCP, as the temporary server that sets up a new database answers only on its socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, dragoman]
      interval: 5s
      retries: 12
    volumes:
      - postgres:/var/lib/postgresql/data

volumes:
  data:
  postgres:

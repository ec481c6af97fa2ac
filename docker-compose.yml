# There are no default passwords. Create them once, then start:
#   names='POSTGRES_PASSWORD RABBITMQ_PASSWORD PRODUCER_PASSWORD SUBSCRIBER_PASSWORD RELPIPE_INGEST_KEY RELPIPE_READ_KEY RELPIPE_ADMIN_KEY'
#   (umask 077; for name in $names; do echo "$name=$(openssl rand -hex 24)"; done > .env)
#   docker compose up --build --wait
services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: relpipe
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: [postgres:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, relpipe]
      interval: 5s
      retries: 20

  rabbitmq:
    # Only the newest series of RabbitMQ gets free patches, so this follows it.
    image: rabbitmq:4
    restart: unless-stopped
    # The queues' files are named after the host.
    hostname: rabbitmq
    environment:
      RABBITMQ_DEFAULT_USER: relpipe
      RABBITMQ_DEFAULT_PASS: ${RABBITMQ_PASSWORD:?set it in .env}
      PRODUCER_PASSWORD: ${PRODUCER_PASSWORD:?set it in .env}
      SUBSCRIBER_PASSWORD: ${SUBSCRIBER_PASSWORD:?set it in .env}
    ports: ["127.0.0.1:5672:5672"]
    volumes:
      - rabbitmq:/var/lib/rabbitmq
      - ./infra/broker-logins.sh:/broker-logins.sh:ro
    # The login above is for the workers alone. This needs Compose 2.30.
    post_start:
      - {command: [bash, /broker-logins.sh], user: rabbitmq}
    healthcheck:
      # Run as root before the broker is up, it would create a cookie that the broker cannot read.
      test: [CMD, gosu, rabbitmq, rabbitmq-diagnostics, -q, check_port_connectivity]
      interval: 10s
      retries: 20

  worker:
    build: {context: ., dockerfile: infra/Dockerfile}
    restart: unless-stopped
    depends_on:
      postgres: {condition: service_healthy}
      rabbitmq: {condition: service_healthy}
    environment:
      ConnectionStrings__Postgres: Host=postgres;Database=relpipe;Username=relpipe;Password=${POSTGRES_PASSWORD}
      ConnectionStrings__RabbitMq: amqp://relpipe:${RABBITMQ_PASSWORD}@rabbitmq/
      Access__IngestKeys: ${RELPIPE_INGEST_KEY:?set it in .env}
      Access__ReadKeys: ${RELPIPE_READ_KEY:?set it in .env}
      Access__AdminKeys: ${RELPIPE_ADMIN_KEY:?set it in .env}
    ports: ["127.0.0.1:5080:8080"]
    stop_grace_period: 30s

volumes:
  postgres:
  rabbitmq:

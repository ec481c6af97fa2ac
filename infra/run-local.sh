#!/usr/bin/env bash
# The production set-up without Docker: private PostgreSQL and RabbitMQ on loopback, and a worker on them. Ctrl+C stops all three.
#   run-local.sh [options for relpipe serve]
# RELPIPE_HOME keeps the data. As root it must be a folder that the postgres user can reach.
set -euo pipefail
infra=$(dirname "$(realpath "$0")")
home=${RELPIPE_HOME:-$([ "$(id -u)" = 0 ] && echo /var/lib/relpipe-local || echo "$HOME/.local/share/relpipe-local")}
postgres_port=${POSTGRES_PORT:-15432} rabbitmq_port=${RABBITMQ_PORT:-15682}

bash "$infra/install-packages.sh" postgresql rabbitmq-server
dotnet build "$infra/../src/ReliabilityPipeline.App" --output "$home/relpipe" --verbosity quiet
mkdir -p "$home/postgres" "$home/rabbitmq"
[ -f "$home/password" ] || (umask 077; od -An -N16 -tx1 /dev/urandom | tr -d ' \n' > "$home/password")
password=$(cat "$home/password")

SERVER_PASSWORD=$password bash "$infra/local-server.sh" postgres "$home/postgres" "$postgres_port" > "$home/postgres.log" 2>&1 &
postgres=$!
SERVER_PASSWORD=$password bash "$infra/local-server.sh" rabbitmq "$home/rabbitmq" "$rabbitmq_port" > "$home/rabbitmq.log" 2>&1 &
rabbitmq=$!
trap 'kill "${worker:-}" 2> /dev/null && wait "$worker"; kill "$postgres" "$rabbitmq" 2> /dev/null; wait' EXIT
for port in "$postgres_port" "$rabbitmq_port"; do
  until (: > "/dev/tcp/127.0.0.1/$port") 2> /dev/null; do
    kill -0 "$postgres" 2> /dev/null && kill -0 "$rabbitmq" 2> /dev/null || { echo "A server did not start; see the logs in $home." >&2; exit 1; }
    sleep 0.5
  done
done

echo "PostgreSQL is on port $postgres_port and RabbitMQ on $rabbitmq_port. The user is relpipe, and the password is in $home/password." >&2
ConnectionStrings__Postgres="Host=127.0.0.1;Port=$postgres_port;Database=relpipe;Username=relpipe;Password=$password" \
  ConnectionStrings__RabbitMq="amqp://relpipe:$password@127.0.0.1:$rabbitmq_port/" dotnet "$home/relpipe/relpipe.dll" serve "$@" &
worker=$!
wait "$worker"

#!/usr/bin/env bash
# Runs one private server from the system's packages, in the foreground, on loopback.
#   SERVER_PASSWORD=… local-server.sh postgres|rabbitmq|pgbouncer|alertmanager FOLDER PORT
# The user is "relpipe". SERVER_SETTINGS adds lines to the server's configuration. FOLDER keeps the data between runs.
# PRIMARY_PORT names the PostgreSQL that pgbouncer pools, and makes a new postgres its standby.
set -euo pipefail
kind=$1 folder=$(realpath "$2") port=$3
: "${SERVER_PASSWORD:?set SERVER_PASSWORD}"
cd "$folder"
umask 077

# PostgreSQL and PgBouncer refuse to run as root.
as=()
leave_root() {
  if [ "$(id -u)" = 0 ]; then
    chown -R postgres "$folder"
    as=(setpriv --reuid postgres --regid postgres --clear-groups)
  fi
}

postgres() {
  local bin
  bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -1)
  [ -x "$bin/initdb" ] || bin=$(dirname "$(command -v initdb)")
  leave_root
  if [ ! -f data/postgresql.conf ] && [ -n "${PRIMARY_PORT:-}" ]; then
    PGPASSWORD=$SERVER_PASSWORD "${as[@]}" "$bin/pg_basebackup" -D data -h 127.0.0.1 -p "$PRIMARY_PORT" -U relpipe \
      --write-recovery-conf --checkpoint=fast --no-sync
  fi
  if [ ! -f data/postgresql.conf ]; then
    "${as[@]}" bash -c '"$0/initdb" -D data -U relpipe -E UTF8 --locale=C --auth=scram-sha-256 --no-sync --pwfile=<(printenv SERVER_PASSWORD)' "$bin"
    printf '%s\n' "shared_buffers = 512MB" "max_wal_size = 4GB" "max_connections = 300" "${SERVER_SETTINGS:-}" >> data/postgresql.conf
  fi
  exec "${as[@]}" "$bin/postgres" -D data -p "$port" -c listen_addresses=127.0.0.1 -c unix_socket_directories=
}

rabbitmq() {
  # The wrapper on the path switches to the system's user and folders.
  local server=/usr/lib/rabbitmq/bin/rabbitmq-server
  [ -x "$server" ] || server=$(command -v rabbitmq-server)
  export HOME=$folder RABBITMQ_NODENAME=relpipe@localhost RABBITMQ_MNESIA_BASE=$folder/data RABBITMQ_LOG_BASE=$folder/log RABBITMQ_PID_FILE=$folder/pid
  export RABBITMQ_CONF_ENV_FILE=$folder/env RABBITMQ_ENABLED_PLUGINS_FILE=$folder/plugins RABBITMQ_CONFIG_FILE=$folder/rabbitmq.conf
  export ERL_EPMD_ADDRESS=127.0.0.1 ERL_EPMD_PORT=${ERL_EPMD_PORT:-$((port + 1))} RABBITMQ_DIST_PORT=${RABBITMQ_DIST_PORT:-$((port + 2))}
  # Idle schedulers would otherwise spin, and take the cores from the worker.
  export ERL_AFLAGS="-kernel inet_dist_use_interface {127,0,0,1} +sbwt none +sbwtdcpu none +sbwtdio none ${SERVER_ERLANG_FLAGS:-}"
  : > env
  echo '[].' > plugins
  printf '%s\n' "listeners.tcp.1 = 127.0.0.1:$port" "default_user = relpipe" "default_pass = $SERVER_PASSWORD" "${SERVER_SETTINGS:-}" > rabbitmq.conf
  # Started here, the port mapper is our child and stops with us; left to Erlang, it would stay behind as a daemon.
  epmd -port "$ERL_EPMD_PORT" &
  mapper=$!
  until epmd -port "$ERL_EPMD_PORT" -names > /dev/null 2>&1; do sleep 0.1; done
  "$server" &
  broker=$!
  trap 'kill "$broker" 2> /dev/null && wait "$broker"; kill "$mapper"' EXIT
  wait "$broker"
}

pooler() {
  printf '"relpipe" "%s"\n' "$SERVER_PASSWORD" > users
  printf '%s\n' "[databases]" "* = host=127.0.0.1 port=${PRIMARY_PORT:?set PRIMARY_PORT}" \
    "[pgbouncer]" "listen_addr = 127.0.0.1" "listen_port = $port" "unix_socket_dir =" \
    "auth_type = scram-sha-256" "auth_file = users" "${SERVER_SETTINGS:-}" > pgbouncer.ini
  leave_root
  PATH=$PATH:/usr/sbin exec "${as[@]}" pgbouncer pgbouncer.ini
}

alertmanager() {
  printf '%s\n' "route: {receiver: nobody}" "receivers: [{name: nobody}]" "${SERVER_SETTINGS:-}" > alertmanager.yml
  exec prometheus-alertmanager --config.file=alertmanager.yml --storage.path=data \
    --web.listen-address="127.0.0.1:$port" --cluster.listen-address=
}

case $kind in
  postgres | rabbitmq | alertmanager) "$kind" ;;
  pgbouncer) pooler ;;
  *) echo "the servers are postgres, rabbitmq, pgbouncer and alertmanager" >&2; exit 2 ;;
esac

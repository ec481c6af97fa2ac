#!/usr/bin/env bash
# Gives producers and subscribers logins of their own, with which they cannot take or delete the workers' records.
# Run it where rabbitmqctl reaches the broker. Running it again sets the passwords anew.
#   PRODUCER_PASSWORD=… SUBSCRIBER_PASSWORD=… broker-logins.sh [VHOST]
set -euo pipefail
vhost=${1:-/}
: "${PRODUCER_PASSWORD:?set PRODUCER_PASSWORD}" "${SUBSCRIBER_PASSWORD:?set SUBSCRIBER_PASSWORD}"

# A container runs this while its broker is still starting.
for _ in {1..60}; do
  rabbitmqctl --quiet await_startup 2> /dev/null && break
  sleep 2
done

# NAME PASSWORD CONFIGURE WRITE READ. The password goes on standard input, where other users cannot see it.
login() {
  rabbitmqctl --quiet add_user "$1" <<< "$2" > /dev/null 2>&1 || rabbitmqctl --quiet change_password "$1" <<< "$2"
  rabbitmqctl --quiet set_permissions --vhost "$vhost" "$1" "$3" "$4" "$5"
}

login producer "$PRODUCER_PASSWORD" '^$' '^reliability\.records$' '^$'
login subscriber "$SUBSCRIBER_PASSWORD" '^subscriber\.' '^subscriber\.' '^(subscriber\.|reliability\.events$)'

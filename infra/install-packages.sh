#!/usr/bin/env bash
# Installs those of the named packages that are missing, without starting their system services.
set -euo pipefail
missing=()
for package in "$@"; do
  case $package in
    postgresql) compgen -G '/usr/lib/postgresql/*/bin/initdb' > /dev/null || command -v initdb > /dev/null ;;
    *) command -v "$package" > /dev/null || [ -x "/usr/sbin/$package" ] ;;
  esac || missing+=("$package")
done
[ ${#missing[@]} -gt 0 ] || exit 0
command -v apt-get > /dev/null || { echo "Install ${missing[*]} with this system's package manager, then run this again." >&2; exit 1; }
as=()
[ "$(id -u)" = 0 ] || as=(sudo)
if [ ! -e /usr/sbin/policy-rc.d ]; then
  printf '#!/bin/sh\nexit 101\n' | "${as[@]}" install -m 755 /dev/stdin /usr/sbin/policy-rc.d
  trap '"${as[@]}" rm /usr/sbin/policy-rc.d' EXIT
fi
"${as[@]}" apt-get update -q
"${as[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends "${missing[@]}"

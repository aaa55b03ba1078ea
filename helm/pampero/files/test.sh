#!/usr/bin/env bash
# What `helm test` runs: test.sh METRICS-HOST GATEWAY-HOST CERTIFICATE SERVICE...
# It uses only what Pampero's image has.
set -uo pipefail
metrics=$1 gateway=$2 certificate=$3
shift 3

# shellcheck disable=SC2016
get() {
  timeout 10 bash -c 'exec 3<>"/dev/tcp/$0/9464" && printf "GET %s HTTP/1.0\r\n\r\n" "$1" >&3 && cat <&3' "$@" 2>/dev/null
}

over_tls() {
  timeout 20 openssl s_client -partial_chain -CAfile "$certificate" -verify_return_error -connect "$gateway:$1" "${@:2}" 2>&1
}

find_faults() {
  local address answer service ready=" "
  for address in $(getent ahosts "$metrics" | cut -d ' ' -f 1 | sort -u); do
    answer=$(get "$address" /readyz)
    if [[ $answer == "HTTP/1.1 200"* ]]; then
      ready+=$(get "$address" /metrics | sed -n 's/^pampero_dead_letters_total{service="\(.*\)"}.*/\1 /p')
    elif [[ -n $answer ]]; then
      echo "$address: ${answer#*$'\r\n\r\n'}" >&2
    fi
  done
  for service; do
    [[ $ready == *" $service "* ]] || echo "no replica of $service is ready"
  done
  answer=$(over_tls 50051 -alpn h2 </dev/null | tr -d '\0')
  [[ $answer == *"ALPN protocol: h2"* && $answer == *"Verification: OK"* ]] ||
    echo "$gateway:50051 does not offer gRPC with its certificate: ${answer:0:300}"
  answer=$(printf 'GET /api/pulse HTTP/1.0\r\n\r\n' | over_tls 443 -quiet)
  [[ $answer == *"HTTP/1.1 401"* ]] || echo "$gateway:443 does not ask for a token: ${answer:0:300}"
}

while faults=$(find_faults "$@"); [[ -n $faults ]]; do
  echo "$faults"
  ((SECONDS < 120)) || exit 1
  sleep 5
done
echo "Every service is ready, and the gateway answers over TLS and asks for a token."

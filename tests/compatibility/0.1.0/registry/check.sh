#!/bin/sh
# Checks this registry as committed. Run it in CI with `jarvis` on the path and the whole history
# cloned. Given the commit that a change is based on, it runs only the versions added since.
set -eu
exec "${JARVIS:-jarvis}" pantry registry check "$(dirname "$0")" ${1:+--since "$1"}

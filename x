#!/usr/bin/env bash
# Installs what is missing, builds Rookery and runs it with the given arguments.
#   ./x test [FILTER]   runs the linters and tests, or only the tests whose name holds FILTER
#   ./x lint            runs only the linters
#   ./x dist            packs the binary, completions and man pages into target/dist/
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
target=${CARGO_TARGET_DIR:-$root/target}
[[ $target = /* ]] || export CARGO_TARGET_DIR=$PWD/$target
target=${CARGO_TARGET_DIR:-$target}

# shellcheck source=tools/scripts/setup.sh
source "$root/tools/scripts/setup.sh"
# shellcheck source=tools/scripts/tasks.sh
source "$root/tools/scripts/tasks.sh"

# Standard input and output belong to the Java program.
set_up </dev/null >&2
need_tools_for "$@" </dev/null >&2

case ${1:-} in
test) shift && run_tests "$@" ;;
lint) run_linters ;;
dist) pack_dist ;;
*)
    build </dev/null >&2
    exec "$target/release/rookery" "$@"
    ;;
esac

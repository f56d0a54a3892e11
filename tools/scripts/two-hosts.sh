#!/usr/bin/env bash
# Runs a command on the first of two hosts, `north` and `south`, which are namespaces on this machine. Each has its own
# name, clock, /dev/shm and network, and they are joined by one cable and to nothing else. It needs no privilege.
#   two-hosts.sh COMMAND...                     runs the command on north
#   two-hosts.sh --on [-OPTION...] HOST WORD...   stands in for ssh there: $TWO_HOSTS_SHELL is the command for that
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin

become() {
    hostname "$1"
    mount -t tmpfs tmpfs /dev/shm
    ip link set lo up
}

case $1 in
--on)
    shift
    while [[ $1 = -* ]]; do shift; done
    shift
    exec nsenter --target "$TWO_HOSTS_SOUTH" --net --uts --mount --time --preserve-credentials --wd="$PWD" sh -c "$*"
    ;;
--south)
    become south
    echo ready
    exec cat >/dev/null
    ;;
--north)
    shift
    become north
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT
    printf '127.0.0.1 localhost\n192.0.2.1 north\n192.0.2.2 south\n' >"$scratch/hosts"
    mount --bind "$scratch/hosts" /etc/hosts
    # The namespace of sysfs is that of whoever mounted it, and UCX finds its devices there.
    mount -t sysfs sysfs /sys
    # South lasts until this shell closes its input.
    coproc south { exec unshare --net --uts --mount --time --monotonic 86400 "$0" --south; }
    read -r <&"${south[0]}"
    # shellcheck disable=SC2154
    export TWO_HOSTS_SOUTH=$south_PID TWO_HOSTS_SHELL=$scratch/shell
    printf '#!/bin/sh\nexec %q --on "$@"\n' "$0" >"$TWO_HOSTS_SHELL"
    chmod +x "$TWO_HOSTS_SHELL"
    ip link add name cable type veth peer name cable netns "$TWO_HOSTS_SOUTH"
    ip address add 192.0.2.1/24 dev cable
    ip link set cable up
    "$0" --on south 'mount -t sysfs sysfs /sys && ip address add 192.0.2.2/24 dev cable && ip link set cable up'
    # The system takes a moment to notice the cable.
    watch='until ip link show cable | grep -q "state UP"; do sleep 0.02; done'
    sh -c "$watch" && "$0" --on south "$watch"
    export OMPI_MCA_plm_rsh_agent=$TWO_HOSTS_SHELL HYDRA_LAUNCHER=ssh HYDRA_LAUNCHER_EXEC=$TWO_HOSTS_SHELL
    # UCX would otherwise see that one kernel runs both hosts, and go through its memory.
    export UCX_TLS=tcp,self
    "$@"
    ;;
*)
    # Open MPI does not run as root.
    as=()
    [ "$(id -u)" != 0 ] || as=(setpriv --reuid=65534 --regid=65534 --clear-groups env HOME=/nonexistent)
    exec "${as[@]}" unshare --user --map-current-user --keep-caps --net --uts --mount "$(realpath "$0")" --north "$@"
    ;;
esac

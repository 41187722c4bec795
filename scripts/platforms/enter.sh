#!/bin/sh
# Runs a command in a Debian root. chroot.ts starts it in mount, PID and network namespaces of its own.
# Usage: enter.sh ROOT SCRATCH WORKING_FOLDER [SHARED_FOLDER...] -- COMMAND...
set -eu
root=$1 scratch=$2 cwd=$3
shift 3

# What the command writes goes to memory, and ends with the namespace.
mkdir -p "$scratch"
mount -t tmpfs tmpfs "$scratch"
cd "$scratch"
mkdir lower upper work merged
mount --bind "$root" lower
mount -t overlay overlay -o lowerdir=lower,upperdir=upper,workdir=work merged
mount -t proc proc merged/proc
mount -t sysfs sysfs merged/sys
mount --rbind /sys/fs/cgroup merged/sys/fs/cgroup
mount --rbind /dev merged/dev
for folder in dev/shm run tmp; do mount -t tmpfs tmpfs "merged/$folder"; done
chmod 755 merged/run
while [ "$1" != -- ]; do
  mkdir -p "merged$1"
  mount --bind "$1" "merged$1"
  shift
done
shift

# After a plain chroot, whatever enters a mount namespace or makes a user namespace would fail or leave the root.
cd merged
mkdir .host
pivot_root . .host
export PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin
hash -r
umount --lazy /.host
mount --make-rshared /
ip link set lo up
systemd-tmpfiles --create --prefix=/run 2>/dev/null || true
cd "$cwd"
trap : INT TERM
status=0
"$@" || status=$?

# The kernel kills what is left when this shell ends. A run that was cut short is still removing its cgroups.
for _ in $(seq 100); do
  kill -0 -1 2>/dev/null || break
  sleep 0.2
done
exit $status

#!/bin/sh
# The guest's first process. It makes the root a machine with two accounts, and then becomes systemd.
set -eu
export PATH=/usr/sbin:/usr/bin
echo debian13 >/etc/hostname
echo '127.0.0.1 localhost debian13' >/etc/hosts
: >/etc/resolv.conf
ln -s /usr/lib/uml/modules /usr/lib/modules
# This kernel's nftables has no IP tables.
for name in iptables ip6tables; do update-alternatives --quiet --set $name /usr/sbin/$name-legacy; done
printf '[network]\nfirewall_driver = "iptables"\n' >/etc/containers/containers.conf
useradd --create-home --shell /bin/bash --groups docker member
useradd --create-home --shell /bin/bash plain

cat >/etc/systemd/system/jobs.service <<UNIT
[Unit]
Description=Runs the commands that the host sends
Wants=dbus.service systemd-logind.service systemd-user-sessions.service docker.socket podman.socket
After=dbus.service systemd-logind.service systemd-user-sessions.service
FailureAction=poweroff-immediate
[Service]
ExecStart=/bin/sh /mnt/guest-jobs.sh
TasksMax=infinity
UNIT
# The guest has one slow core, which it may have to share.
mkdir -p /etc/systemd/system.conf.d /etc/systemd/user.conf.d
printf '[Manager]\nDefaultTimeoutStartSec=15min\n' |
  tee /etc/systemd/system.conf.d/slow.conf >/etc/systemd/user.conf.d/slow.conf
exec /usr/lib/systemd/systemd --unit=jobs.service

#!/usr/bin/env bash
# Installs the npm packages, and the Debian packages of each group that is named: containers, tests, swarm, platforms, bench.
# A package that cannot be had is no failure here: whatever needs it says so.
set -euo pipefail
cd "$(dirname "$0")/.."
PATH=$PATH:/usr/sbin:/sbin:/usr/lib/frr

# The tests take any of these. Ubuntu's package of Chromium only installs a snap, which cannot read their files.
browser_needs() {
  if command -v chromium-browser >/dev/null || command -v google-chrome >/dev/null; then return; fi
  if ! is_ubuntu; then echo chromium:chromium; fi
}

compose_needs() {
  if docker compose version >/dev/null 2>&1; then return; fi
  if is_ubuntu; then echo docker-compose:docker-compose-v2; else echo docker-compose:docker-compose; fi
}

# Ubuntu keeps netem in a package of further modules. Where a Debian kernel has none, the test boots one that has.
netem_needs() {
  if unshare --map-root-user --net tc qdisc add dev lo root netem 2>/dev/null; then return; fi
  if is_ubuntu; then
    echo "/sys/module/sch_netem:linux-modules-extra-$(uname -r)"
  else
    echo linux.uml:user-mode-linux
  fi
}

is_ubuntu() { grep -qsE '^ID(_LIKE)?=.*ubuntu' /etc/os-release; }

# Each entry is a program or a file, and the package that holds it.
needs_of() {
  case $1 in
    containers)
      echo ip:iproute2 ping:iputils-ping unshare:util-linux
      if ! command -v dockerd >/dev/null && ! docker info >/dev/null 2>&1; then echo dockerd:docker.io; fi
      ;;
    tests)
      echo bird:bird2 ospfd:frr tshark:tshark tmux:tmux insmod:kmod iptables:iptables
      browser_needs
      compose_needs
      netem_needs
      ;;
    platforms)
      echo mmdebstrap:mmdebstrap mke2fs:e2fsprogs
      echo /usr/share/keyrings/debian-archive-keyring.gpg:debian-archive-keyring
      ;;
    swarm) echo dockerd:docker.io bird:bird2 ospfd:frr ;;
    bench) echo bird:bird2 ospfd:frr docker-compose:docker-compose mn:mininet ;;
    *) echo "There is no group of packages named $1." >&2 && exit 2 ;;
  esac
}

install_debian_packages() {
  local missing=() need package available=()
  for need in "$@"; do
    command -v "${need%%:*}" >/dev/null || [[ $need == /* && -e ${need%%:*} ]] || missing+=("${need##*:}")
  done
  if [ ${#missing[@]} -eq 0 ] || ! command -v apt-get >/dev/null; then return; fi
  if [ "$(id -u)" -ne 0 ]; then
    echo "These packages are missing, and only root can install them: sudo apt-get install ${missing[*]}"
    return
  fi
  echo "Installing these missing packages: ${missing[*]}"
  local apt=(apt-get -qq -o DPkg::Lock::Timeout=300 -o Acquire::Retries=3)
  "${apt[@]}" update || true
  for package in "${missing[@]}"; do
    if "${apt[@]}" install --simulate "$package" >/dev/null 2>&1; then
      available+=("$package")
    else
      echo "apt has no $package to install."
    fi
  done
  if [ ${#available[@]} -eq 0 ]; then return; fi
  DEBIAN_FRONTEND=noninteractive "${apt[@]}" install -y --no-install-recommends "${available[@]}" >/dev/null ||
    echo "apt could not install: ${available[*]}"
}

if ! node -e 'const [a, b] = process.versions.node.split(".").map(Number); process.exit(a * 100 + b < 2019 ? 1 : 0)' 2>/dev/null; then
  echo "stormlab needs Node.js 20.19 or later, with npm: https://nodejs.org/" >&2
  exit 3
fi

if [ ! node_modules/.package-lock.json -nt package-lock.json ]; then
  echo "Installing the npm packages"
  # No dependency needs its install script: their binaries come in packages of their own.
  npm ci --ignore-scripts --no-audit --no-fund --loglevel=error
fi

needs=""
for group in "$@"; do needs+=" $(needs_of "$group")"; done
# shellcheck disable=SC2086
install_debian_packages $needs

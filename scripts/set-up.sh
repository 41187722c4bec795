#!/usr/bin/env bash
# Installs the npm packages, and the Debian packages of each group that is named: containers, tests, swarm, bench.
# A package that cannot be had is no failure here: whatever needs it says so.
set -euo pipefail
cd "$(dirname "$0")/.."
PATH=$PATH:/usr/sbin:/sbin:/usr/lib/frr

# Each entry is a program, and the package that holds it.
needs_of() {
  case $1 in
    containers)
      echo ip:iproute2 ping:iputils-ping unshare:util-linux
      if ! command -v dockerd >/dev/null && ! docker info >/dev/null 2>&1; then echo dockerd:docker.io; fi
      ;;
    tests)
      echo bird:bird2 ospfd:frr tshark:tshark chromium:chromium tmux:tmux
      echo linux.uml:user-mode-linux insmod:kmod docker-compose:docker-compose
      ;;
    swarm) echo dockerd:docker.io bird:bird2 ospfd:frr ;;
    bench) echo bird:bird2 ospfd:frr docker-compose:docker-compose mn:mininet ;;
    *) echo "There is no group of packages named $1." >&2 && exit 2 ;;
  esac
}

install_debian_packages() {
  local missing=() need package available=()
  for need in "$@"; do
    command -v "${need%%:*}" >/dev/null || missing+=("${need##*:}")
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

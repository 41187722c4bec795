#!/bin/sh
# Runs the checkout's source in docker-compose.yml's container, with the checkout's packages if they suit it.
set -e
root=/checkout

if ! (cd $root && node --import tsx -e 'require("esbuild").transformSync("")') >/dev/null 2>&1; then
  root=/packages
  if ! cmp -s /checkout/package-lock.json $root/installed.json; then
    echo "Installing the npm packages" >&2
    cp /checkout/package.json /checkout/package-lock.json $root
    npm ci --prefix $root --ignore-scripts --no-audit --no-fund --loglevel=error >&2
    cp /checkout/package-lock.json $root/installed.json
  fi
  rm -rf $root/orchestrator $root/router-image $root/scenarios
  cp -R /checkout/orchestrator /checkout/router-image /checkout/scenarios /checkout/tsconfig.json $root
fi

exec node --import $root/node_modules/tsx/dist/loader.mjs $root/orchestrator/cli/main.ts "$@"

# `stormlab image` builds this. The context holds the bundled programs, and on Linux koffi's binaries.
# BASE has Node 20 or later: a Debian image from a registry, or one made from this machine's own files.
ARG BASE=node:20-bookworm-slim
FROM ${BASE}
# The router's bytecode holds only for the flags that it is run with.
ARG ROUTER_NODE_FLAGS=
COPY . /opt/stormlab/
RUN set -e; \
    if ! command -v tc >/dev/null && command -v apt-get >/dev/null; then \
      apt-get update; \
      apt-get install -y --no-install-recommends iproute2 iputils-ping; \
      rm -rf /var/lib/apt/lists/*; \
    fi; \
    if [ ! -d /opt/stormlab/koffi ]; then \
      npm install --prefix /tmp/koffi --ignore-scripts koffi@3.3.4; \
      mkdir /opt/stormlab/koffi; \
      cp -R /tmp/koffi/node_modules/@koromix/koffi-linux-*/*_*/ /opt/stormlab/koffi/; \
      rm -rf /tmp/koffi /root/.npm; \
    fi; \
    node /opt/stormlab/prove-base.cjs; \
    node ${ROUTER_NODE_FLAGS} /opt/stormlab/daemon.cjs --compile
ENTRYPOINT ["node", "/opt/stormlab/standalone.cjs"]

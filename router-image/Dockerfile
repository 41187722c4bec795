# `stormlab image` builds this. The context holds the bundled programs, and on Linux koffi's binary.
# BASE is a Debian image with Node 20 or later: from a registry, or made from this machine's own files.
ARG BASE=node:20-bookworm-slim
FROM ${BASE}
# The router's bytecode holds only for the flags that it is run with.
ARG ROUTER_NODE_FLAGS=
COPY . /opt/stormlab/
RUN set -e; \
    if ! command -v tc >/dev/null; then \
      apt-get update; \
      apt-get install -y --no-install-recommends iproute2 iputils-ping; \
      rm -rf /var/lib/apt/lists/*; \
    fi; \
    if [ ! -f /opt/stormlab/koffi.node ]; then \
      npm install --prefix /tmp/koffi --ignore-scripts koffi@3.3.4; \
      cp /tmp/koffi/node_modules/@koromix/koffi-linux-*/linux_*/koffi.node /opt/stormlab/; \
      rm -rf /tmp/koffi /root/.npm; \
    fi; \
    node ${ROUTER_NODE_FLAGS} /opt/stormlab/daemon.cjs --compile
ENTRYPOINT ["node", "/opt/stormlab/standalone.cjs"]

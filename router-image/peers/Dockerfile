# A router image with FRR or BIRD added. `host/` holds this machine's own files, or nothing if Debian's
# package is to be fetched.
ARG BASE
FROM ${BASE}
ARG PACKAGE
COPY host/ /
RUN set -e; \
    if [ -n "$PACKAGE" ]; then \
      apt-get update; \
      DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "$PACKAGE"; \
      rm -rf /var/lib/apt/lists/*; \
    fi
COPY settings/ /

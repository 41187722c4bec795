# `docker compose run --rm storm` runs a storm with the orchestrator itself in a container, and leaves the
# results in ./runs. Any other stormlab command may follow: `docker compose run --rm storm doctor`.
services:
  storm:
    image: ${STORMLAB_BASE_IMAGE:-node:20-bookworm-slim}
    entrypoint: [sh, /checkout/scripts/in-container.sh]
    command: [run, scenarios/compose-storm.json, --runtime, docker]
    working_dir: /work
    network_mode: bridge
    environment:
      STORMLAB_BASE_IMAGE: ${STORMLAB_BASE_IMAGE:-}
    volumes:
      # The routers are started beside this container, by the same engine.
      - ${STORMLAB_DOCKER_SOCKET:-/var/run/docker.sock}:/var/run/docker.sock
      - .:/checkout:ro
      - ./scenarios:/work/scenarios:ro
      - ${STORMLAB_RUNS:-./runs}:/work/runs
      - packages:/packages

volumes:
  packages:

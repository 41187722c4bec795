name: Push

on:
  push:
  pull_request:

permissions:
  contents: read

concurrency:
  group: push-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        node: [20, 22, 24]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - name: Let the tests that run as another user reach the checkout, and make user namespaces
        run: |
          chmod o+x "$HOME"
          sudo sysctl --write kernel.apparmor_restrict_unprivileged_userns=0
      # As root, the targets install the packages that they need, and the tests can make namespaces.
      - run: sudo --preserve-env env "PATH=$PATH" .ci/run
      - name: Keep the reports
        if: always()
        uses: actions/upload-artifact@v7
        with:
          name: runs-node-${{ matrix.node }}
          path: runs/
          if-no-files-found: ignore
          retention-days: 14

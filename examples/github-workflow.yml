# For a repository that has ospf-stormlab in its package.json, and its scenarios in network/.
name: Network

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:
    inputs:
      accept:
        description: Make these figures the baseline
        type: boolean

permissions:
  contents: read

jobs:
  scenarios:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 24
          cache: npm
      - run: npm ci
      # A pull request reads the history of main, and cannot add to it. A job that fails saves nothing.
      - name: Carry the figures of earlier runs
        uses: actions/cache@v6
        with:
          path: stormlab-history.json
          key: stormlab-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: stormlab-
      - name: Every scenario meets its expectations, and is no worse than before
        run: >-
          npx stormlab run network/*.json --runtime sim --out runs/scenarios --junit runs/scenarios.xml
          --baseline stormlab-history.json ${{ inputs.accept && '--accept' || '' }}
      - name: The network takes a leak of at least 1,000 routes
        if: ${{ !cancelled() }}
        run: >-
          npx stormlab threshold network/external-leak.json --runtime sim --out runs/threshold --junit runs/threshold.xml
          --search events.0.count=100..20000 --survive expect --floor 1000
      - name: Show the summary
        if: ${{ hashFiles('runs/scenarios/summary.md') != '' && !cancelled() }}
        run: cat runs/scenarios/summary.md >> "$GITHUB_STEP_SUMMARY"
      - name: Keep the reports
        if: always()
        uses: actions/upload-artifact@v7
        with:
          name: stormlab
          path: runs/

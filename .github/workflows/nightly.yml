name: Nightly

on:
  schedule:
    - cron: '17 2 * * *'
  workflow_dispatch:
    inputs:
      accept:
        description: Make this night's figures the baseline
        type: boolean

permissions:
  contents: read

concurrency: nightly

jobs:
  nightly:
    runs-on: ubuntu-24.04
    timeout-minutes: 150
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 24
          cache: npm
      - name: Install micromamba, which fetches the other versions of Node and actionlint
        run: |
          "$CONDA/bin/conda" create --yes --quiet --prefix "$RUNNER_TEMP/micromamba" --override-channels --channel conda-forge micromamba
          sudo ln --symbolic "$RUNNER_TEMP/micromamba/bin/micromamba" /usr/local/bin/micromamba
      - name: Fetch the figures of earlier nights
        uses: actions/cache/restore@v6
        with:
          path: runs/nightly/history.json
          key: nightly-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: nightly-
      - run: sudo --preserve-env env "PATH=$PATH" make nightly ACCEPT=${{ inputs.accept && '1' || '' }}
      - name: Show the summary
        if: always()
        run: cat runs/nightly/night-*/summary.md >> "$GITHUB_STEP_SUMMARY"
      - name: Keep the figures for later nights
        if: always()
        uses: actions/cache/save@v6
        with:
          path: runs/nightly/history.json
          key: nightly-${{ github.run_id }}-${{ github.run_attempt }}
      - name: Keep the reports
        if: always()
        uses: actions/upload-artifact@v7
        with:
          name: nightly
          path: runs/nightly/
          retention-days: 90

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
    runs-on: ubuntu-22.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - name: Fetch the figures of earlier nights
        uses: actions/cache/restore@v4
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
        uses: actions/cache/save@v4
        with:
          path: runs/nightly/history.json
          key: nightly-${{ github.run_id }}-${{ github.run_attempt }}
      - name: Keep the reports
        if: always()
        uses: actions/upload-artifact@v4
        with:
          name: nightly
          path: runs/nightly/
          retention-days: 90

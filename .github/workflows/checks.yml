# The same checks as on a developer's machine. The macOS and Windows jobs have not been run yet.
name: Checks

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    env:
      PHMLENS_WITHOUT_PUBLIC_DATA: "1"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements*.txt
      - name: Put Chrome on PATH
        if: runner.os == 'macOS'
        run: |
          printf '#!/bin/sh\nexec "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome" "$@"\n' > "$RUNNER_TEMP/chrome"
          chmod +x "$RUNNER_TEMP/chrome"
          echo "$RUNNER_TEMP" >> "$GITHUB_PATH"
      - name: Put Chrome on PATH
        if: runner.os == 'Windows'
        run: echo 'C:\Program Files\Google\Chrome\Application' >> "$GITHUB_PATH"
      - run: bash .ci/run

# Runs the README's two commands on each system. It has been checked against its schema, and has never run.
name: Test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12" # on Windows, OpenSees needs this version
      - name: Install, and run the example
        run: python run.py
      - name: Lint, types and tests
        run: python run.py test

# The manual's plain pip commands, the tests and a quick book, on each system that students use.
# NOT YET RUN: of these systems we have only had Linux, so expect its first run to find faults.
name: Test on three systems

on:
  pull_request:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest, macos-15-intel]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: constraints.txt
      - run: python -m pip install -c constraints.txt -e ".[test]"
      - run: python -m pytest --numprocesses auto --dist loadfile --ignore tests/book
      - run: python -m pvrepro list > list.txt
      - run: python -m pvrepro build --profile quick

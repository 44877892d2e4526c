# Builds the book and publishes it. In the repository's settings, set Pages > Source to
# "GitHub Actions". NOT YET RUN.
name: Publish the book

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages
  cancel-in-progress: false

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: constraints.txt
      - run: make .venv/.has-book
      # The third-party curves carry no licence, and the pages would show them. So the published
      # book uses labelled stand-ins, unless the repository's owner sets this variable.
      - if: vars.PUBLISH_THIRD_PARTY_DATA == 'true'
        run: .venv/bin/pvrepro data fetch
      - run: make book
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5

name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      # The oldest Node that Weir installs from. The scripts bring Node 24 themselves.
      - uses: actions/setup-node@v5
        with: { node-version: 20, package-manager-cache: false }
      - uses: actions/setup-python@v6
        with: { python-version: "3.11" }
      - uses: actions/setup-java@v5
        with: { distribution: temurin, java-version: 17 }
      - run: scripts/test

  install-from-git:
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5
        with: { fetch-depth: 0 }
      - uses: actions/setup-node@v5
        with: { node-version: 20, package-manager-cache: false }
      - name: Install, start and check
        working-directory: ${{ runner.temp }}
        run: |
          npm install --prefix . "git+file://$GITHUB_WORKSPACE#$GITHUB_SHA"
          node_modules/.bin/weir up &
          timeout 120 sh -c 'until [ -f .weir/endpoints.json ]; do sleep 1; done'
          node_modules/.bin/weir smoke
          kill $!

  compose:
    runs-on: ubuntu-24.04
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v5
      - run: docker compose up --detach --wait --wait-timeout 600 --scale bronze=2 --scale streams=2
      - run: scripts/smoke --compose --timeout 600
      - run: docker compose exec -T orchestrator weir run dbt_transformations
      - run: docker compose run --rm -T locust --locustfile /opt/weir/locust/locustfile.py --headless --users 6 --run-time 15s
      - if: failure()
        run: docker compose ps --all && docker compose logs --tail 200

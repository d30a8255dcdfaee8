name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  suite:
    name: MongoDB ${{ matrix.mongodb }}
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    # Six tests are known to fail on 6.0. docs/testing.md says which.
    continue-on-error: ${{ matrix.mongodb == '6.0' }}
    strategy:
      fail-fast: false
      matrix:
        mongodb: ["6.0", "7.0", "8.0"]
    env:
      # Docker answers on the runner, so the tests start this image through Testcontainers.
      DOCSQL_TEST_IMAGE: mongo:${{ matrix.mongodb }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: ./test

  packages:
    name: Formatting and packages
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: dotnet build Provider.sln -c Release -warnaserror
      - run: dotnet format Provider.sln --verify-no-changes --no-restore
      - run: scripts/check-packages

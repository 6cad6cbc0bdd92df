name: Tests

on:
  push:
    branches: ['**']
  pull_request:

permissions:
  contents: read

concurrency:
  group: tests-${{ github.ref }}
  cancel-in-progress: true

# Each job downloads the current Electron, and fails without it.
jobs:
  linux:
    runs-on: ubuntu-latest
    container:
      image: node:22-bookworm
      options: --init --shm-size 2g
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run

  built-in-linux:
    runs-on: ubuntu-latest
    container: node:22-bookworm
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/cache@v4
        id: cache
        with:
          path: image
          key: built-in-linux-${{ hashFiles('guest/**', 'host/guest/**') }}
      - if: steps.cache.outputs.cache-hit != 'true'
        run: npm run linux -- image
      - uses: actions/upload-artifact@v4
        with: { name: built-in-linux, path: image }

  other-systems:
    needs: built-in-linux
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - uses: actions/download-artifact@v4
        with: { name: built-in-linux, path: '${{ runner.temp }}/image' }
      - run: npm test
        env:
          TRENTE_LINUX: ${{ runner.temp }}/image
          TRENTE_NEEDS_ELECTRON: 1
          TRENTE_SKIP_MISSING_TOOLS: 1

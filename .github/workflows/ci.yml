name: CI

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "0 3 * * 0"

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  all:
    runs-on: ubuntu-24.04
    timeout-minutes: ${{ github.event_name == 'schedule' && 180 || 90 }}
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
          # ci/check-release builds the released commits.
          fetch-depth: 0
      - name: Install the oldest supported Rust
        run: |
          version=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
          rustup toolchain install "$version" --profile minimal --component clippy,rustfmt
          rustup default "$version"
      - run: sudo apt-get update && xargs sudo apt-get install -y --no-install-recommends <ci/packages
      # The script installs its other tools inside the checkout.
      - run: ci/all
      - name: Once a week, the long tests and whatever was skipped
        if: github.event_name == 'schedule'
        run: |
          scripts/test --full
          HASY_FULL_TESTS=1 ci/check-release api old-boards
          ci/gateware --again
          ci/check-bitstream --instrument

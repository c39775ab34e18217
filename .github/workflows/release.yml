# Builds the command for three systems and each board's bitstream, and puts them in a draft release.
# It has never run.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  binary:
    strategy:
      matrix:
        os: [ubuntu-22.04, macos-14, windows-2022]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - name: Build it, and pack it with its licences
        run: |
          name=hasy-$(rustc --print host-tuple)
          cargo install --locked --path host --root installed
          mkdir "$name" out
          cp installed/bin/* README.md LICENSE-* host/60-hasy.rules "$name"
          tar -czf "out/$name.tar.gz" "$name"
      - uses: actions/upload-artifact@v4
        with:
          name: binary-${{ matrix.os }}
          path: out

  bitstream:
    needs: binary
    strategy:
      fail-fast: false
      matrix:
        board: [colorlight-i5, ecp5-evn, ulx3s-12f, ulx3s-25f, ulx3s-45f, ulx3s-85f]
    runs-on: ubuntu-24.04
    timeout-minutes: 240
    env:
      BOARD: ${{ matrix.board }}
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v4
        with:
          name: binary-ubuntu-22.04
      - name: Build it with the released binary and the pinned tools
        run: |
          tar -xzf hasy-*.tar.gz --strip-components 1 --wildcards '*/hasy'
          mkdir out
          HASY_BIN=./hasy scripts/bitstream "$BOARD" --check --seeds 3 -o "out/$BOARD.bit" --json >"out/$BOARD.json"
      - uses: actions/upload-artifact@v4
        with:
          name: bitstream-${{ matrix.board }}
          path: out

  release:
    needs: [binary, bitstream]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes ./*
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}

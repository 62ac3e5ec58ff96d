name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95.0"

jobs:
  linux:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
      - uses: mamba-org/setup-micromamba@v3
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN"
      - run: .ci/run

  windows:
    runs-on: windows-latest
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      # With CI set, a test that lacks Wine, qemu or another target would fail. Linux has them all.
      - run: env -u CI cargo test --locked --workspace --no-fail-fast

  macos:
    strategy:
      fail-fast: false
      matrix:
        system: [macos-latest, macos-15-intel]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN"
      - run: env -u CI cargo test --locked --workspace --no-fail-fast
      - if: github.ref_type == 'tag'
        run: .ci/dist-macos && .ci/assets
      - if: github.ref_type == 'tag'
        uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.system }}
          path: target/assets
          if-no-files-found: error

  release:
    # A Mac whose tests fail gives no files, and does not hold up the other systems' release.
    if: >-
      !cancelled() && github.ref_type == 'tag'
      && needs.linux.result == 'success' && needs.windows.result == 'success'
    needs: [linux, windows, macos]
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
      - uses: mamba-org/setup-micromamba@v3
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN"
      - run: .ci/dist
      - run: .ci/try-dist
      - run: .ci/assets
      - uses: actions/download-artifact@v8
        with:
          pattern: macos-*
          path: target/assets
          merge-multiple: true
      - run: npm --prefix editors/vscode run package
      - run: mv editors/vscode/vertigo.vsix target/assets
      - run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes target/assets/*
        env:
          GH_TOKEN: ${{ github.token }}

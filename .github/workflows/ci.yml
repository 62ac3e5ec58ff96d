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
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN"
      - run: .ci/run

  other-systems:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      # With CI set, a test that lacks Wine, qemu or another target would fail. Linux has them all.
      - run: env -u CI cargo test --locked --workspace --no-fail-fast

  release:
    if: github.ref_type == 'tag'
    needs: [linux, other-systems]
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN"
      - run: .ci/dist
      - run: .ci/try-dist
      # Files of a release need different names, and an archive also keeps the right to execute.
      - name: Pack each compiler with its notices
        run: |
          mkdir target/assets
          for folder in target/dist/*; do
            archive=$PWD/target/assets/vertigo-${folder##*/}
            mv "$folder"/*.whl target/assets
            case $folder in
              *windows*) zip --junk-paths "$archive.zip" "$folder"/* ;;
              *) (cd "$folder" && tar -czf "$archive.tar.gz" -- *) ;;
            esac
          done
      - run: npm --prefix editors/vscode run package
      - run: mv editors/vscode/vertigo.vsix target/assets
      - run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes target/assets/*
        env:
          GH_TOKEN: ${{ github.token }}

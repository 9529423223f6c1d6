# The README's first command and its test command, on each system. .ci/run checks more, on Linux.
name: Tests
on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { system: ubuntu-latest, toolchain: stable }
          - { system: macos-latest, toolchain: stable }
          - { system: windows-latest, toolchain: stable-x86_64-pc-windows-gnu }
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    env:
      RUSTUP_TOOLCHAIN: ${{ matrix.toolchain }}
    steps:
      # Tests compare stored files byte for byte.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - run: rustup toolchain install ${{ matrix.toolchain }} --profile minimal --no-self-update
      - run: cargo run --locked --release -- check c-examples/vendor_idct.c
      - run: cargo test --locked --workspace

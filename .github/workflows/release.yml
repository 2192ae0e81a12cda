# A tag such as v1.2.0 makes a release of the archive and the Debian 12 package.
name: Release
on:
  push:
    tags: ["v*"]
permissions:
  contents: read
jobs:
  build:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends bzip2 ca-certificates git
      - uses: actions/checkout@v6
        with: { fetch-depth: 0 }
      - uses: mamba-org/setup-micromamba@v2
        with: { init-shell: none }
      - run: scripts/toolchain /opt/toolchain && echo /opt/toolchain/bin >>"$GITHUB_PATH"
      - run: git config --global --add safe.directory "$PWD" && scripts/test
      - run: test "$(build/texrender --version)" = "texrender ${GITHUB_REF_NAME#v}"
      - run: scripts/bundle release && cd build && cpack && mv texrender_*.deb ../release/
      - uses: actions/upload-artifact@v7
        with: { name: release, path: release }
  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v6
      - uses: actions/download-artifact@v8
        with: { name: release, path: release }
      - id: archive
        run: echo "path=$(ls release/*.tar.zst)" >>"$GITHUB_OUTPUT"
      - uses: ./.github/actions/setup
        with:
          archive: ${{ steps.archive.outputs.path }}
      - run: texrender test scenes --golden tests/golden --skip 'photographs/*'
      - run: cd release && sha256sum texrender* >SHA256SUMS && gh release create "$GITHUB_REF_NAME" --verify-tag --notes "" ./*
        env:
          GH_TOKEN: ${{ github.token }}

name: Installers

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - {os: ubuntu-22.04, program: dist/planner/planner, installer: dist/*.deb}
          - {os: windows-latest, program: dist/planner/planner.exe, installer: dist/*-setup.exe}
          - {os: macos-latest, program: dist/Planner.app/Contents/MacOS/planner, installer: dist/*.dmg}
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: sudo apt-get update && xargs sudo apt-get install -y < packaging/libraries.txt
      - if: runner.os == 'Windows'
        run: choco install innosetup --no-progress
      - run: python packaging/build.py
      - run: python packaging/check.py --warmed "$GITHUB_WORKSPACE/${{ matrix.program }}"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: ${{ matrix.installer }}

name: Installers

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  licence-texts:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/upload-artifact@v4
        with:
          name: licence-texts
          path: /usr/share/common-licenses/*GPL-3

  installer:
    needs: licence-texts
    strategy:
      fail-fast: false
      matrix:
        # A Linux build runs only where glibc is at least as new as its builder's.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/download-artifact@v4
        with:
          name: licence-texts
          path: build/texts
      - if: runner.os == 'Windows'
        run: choco install nsis --no-progress -y
      - run: python packaging/build.py --licence-texts build/texts

      - name: Try the Linux packages
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y debootstrap debian-archive-keyring openbox xdotool xvfb
          sudo "$(which python)" packaging/check_deb.py dist/*.deb
          tar -xf dist/*.tar.xz -C "$RUNNER_TEMP"
          xvfb-run python packaging/smoke.py "$RUNNER_TEMP"/moveout-*/moveout
          xvfb-run python packaging/smoke.py --install wheel
          xvfb-run python packaging/smoke.py --install git
      - name: Try the Windows setup
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          Start-Process (Get-Item dist\*-setup.exe).FullName -ArgumentList /S -Wait
          python packaging/smoke.py "$env:LOCALAPPDATA\Programs\Moveout\moveout.exe"
      - name: Try the macOS image
        if: runner.os == 'macOS'
        run: |
          hdiutil attach dist/*.dmg -mountpoint "$RUNNER_TEMP/image"
          python packaging/smoke.py "$RUNNER_TEMP/image/Moveout.app/Contents/MacOS/moveout"

      - uses: actions/upload-artifact@v4
        with:
          name: moveout-${{ runner.os }}
          path: dist/*

name: Packages

on:
  push:
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

jobs:
  built-in-linux:
    runs-on: ubuntu-latest
    container: node:22-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: apt-get update
      - run: npm run linux -- image
      - name: Pack the npm package, and boot Linux from it
        run: |
          mkdir -p release /tmp/user
          npm pack --pack-destination release
          cd /tmp/user
          npm install "$GITHUB_WORKSPACE"/release/trente-*.tgz
          test "$(TRENTE_CACHE=/tmp/user/cache npx trente exec -- uname -m)" = m68k
      - uses: actions/upload-artifact@v4
        with: { name: built-in-linux, path: image }
      - uses: actions/upload-artifact@v4
        with: { name: npm-package, path: release/*.tgz }

  desktop:
    needs: built-in-linux
    strategy:
      fail-fast: false
      matrix:
        # npm installs a native module for the runner's processor only, so each kind of Mac makes its own dmg.
        os: [ubuntu-latest, macos-latest, macos-15-intel, windows-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run: { shell: bash }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - uses: actions/download-artifact@v4
        with: { name: built-in-linux, path: image }
      - run: npm run package
        env: { TRENTE_LINUX: image }

      - name: Install the deb, and try it and the AppImage
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y ./release/*.deb xvfb
          xvfb-run -a npx tsx tests/tools/smoke-test.ts /opt/Trente/trente-desktop /usr/bin/trente
          ln -s "$PWD"/release/*.AppImage "$RUNNER_TEMP/trente"
          test "$(APPIMAGE_EXTRACT_AND_RUN=1 "$RUNNER_TEMP/trente" exec -- uname -m | tail -n 1)" = m68k
      - name: Install from the dmg, and try it
        if: runner.os == 'macOS'
        run: |
          hdiutil attach -nobrowse -mountpoint "$RUNNER_TEMP/dmg" release/*.dmg
          cp -R "$RUNNER_TEMP/dmg/Trente.app" /Applications
          app=/Applications/Trente.app/Contents
          npx tsx tests/tools/smoke-test.ts $app/MacOS/Trente $app/Resources/bin/trente
      - name: Run the installer, and try it
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          Start-Process -Wait (Get-Item release/*.exe) /S
          npx tsx tests/tools/smoke-test.ts "$env:LOCALAPPDATA\Programs\trente\Trente.exe" "$env:LOCALAPPDATA\Microsoft\WindowsApps\trente.cmd"

      - uses: actions/upload-artifact@v4
        with:
          name: desktop-${{ runner.os }}-${{ runner.arch }}
          path: |
            release/*.AppImage
            release/*.deb
            release/*.dmg
            release/*.exe

appId: app.trente.desktop
artifactName: Trente-${version}-${os}-${arch}.${ext}
directories:
  output: release
  buildResources: build
publish: null

# Both native modules come prebuilt for Node-API, which Electron shares.
npmRebuild: false
files:
  - dist/{cli,electron,icons,renderer,worker}/**
  - LICENSE
asarUnpack:
  - node_modules/{@lydell,@serialport}/**
extraResources:
  - { from: dist/linux, to: linux }
  - { from: resources/launchers, to: bin, filter: [trente, trente.cmd, check-address-space] }

# RunAsNode stays on for the `trente` command, and --inspect for the smoke test.
electronFuses:
  enableNodeOptionsEnvironmentVariable: false
  resetAdHocDarwinSignature: true

fileAssociations:
  - ext: trente-snapshot
    name: Trente snapshot
    description: Trente snapshot
    mimeType: application/x-trente-snapshot
    role: Viewer

linux:
  target: [AppImage, deb]
  executableName: trente-desktop # `trente` is the command.
  icon: dist/icons
  category: System;Emulator
  synopsis: Motorola 68030 Unix workstation emulator
  maintainer: The Trente authors
  extraFiles:
    - { from: resources/launchers/AppRun, to: AppRun }
appImage:
  executableArgs: [] # The default would turn the sandbox off everywhere.
deb:
  fpm: [resources/launchers/deb-command=/usr/bin/trente]

mac:
  target: dmg
  icon: dist/icons/1024x1024.png
  category: public.app-category.developer-tools
  identity: '-' # Signed by no one, but Apple's processors run nothing that has no signature at all.
  hardenedRuntime: false

win:
  target: nsis
  icon: dist/icons/256x256.png
nsis:
  include: build/installer.nsh

appId: org.moraine.gis
productName: Moraine
directories:
  output: release
files:
  - dist/**
  - "!**/*.d.ts"
  # Electron brings its own Node.
  - "!node_modules/node/**"
  - "!node_modules/node-*/bin/node*"
asarUnpack:
  - node_modules/better-sqlite3/**
  # LGPL: they stay separate, replaceable files.
  - node_modules/gdal3.js/**
  - node_modules/geos-wasm/**
# better-sqlite3 ships Node-API binaries, which Electron loads as they are.
npmRebuild: false
fileAssociations:
  - ext: gpkg
    name: Moraine project
    mimeType: application/geopackage+sqlite3
linux:
  target: [AppImage, deb]
  category: Science
  maintainer: The Moraine contributors
win:
  target: nsis
mac:
  target: dmg

# The desktop packages: npm run package. Build each on its own system, since usb installs only that system's binary.
appId: invalid.buslens.desktop
productName: Buslens
copyright: The Buslens contributors
artifactName: buslens-${version}-${os}-${arch}.${ext}
publish: null
extraMetadata:
  productName: Buslens
  desktopName: buslens-desktop.desktop
  # A deb must name a home page and a maintainer's address. The domain .invalid is reserved for having none.
  homepage: https://buslens.invalid

directories:
  output: release
  buildResources: packaging

files:
  - dist/{cli,preload,renderer,worker}/**
  - dist/types/*.json
  - fixtures/**
  - packaging/icons/256x256.png
  - LICENSE
  # The native modules bring their C sources.
  - '!**/node_modules/**/*.{c,cc,cpp,h,gyp,gypi}'
  - '!**/node_modules/node-hid/hidapi/**'

# The system loads native modules, and main/files/shipped.ts finds the rest, only as real files.
asarUnpack:
  - '**/*.node'
  - dist/worker/**
  - fixtures/**
  - packaging/**

# All three native modules come with Node-API binaries.
npmRebuild: false

electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  grantFileProtocolExtraPrivileges: false
  onlyLoadAppFromAsar: true
  enableEmbeddedAsarIntegrityValidation: true
  # Flipping fuses breaks the signature, and Apple silicon runs nothing without one.
  resetAdHocDarwinSignature: true

fileAssociations:
  - { ext: pcapng, name: Buslens.Capture, description: Packet capture, mimeType: application/x-pcapng, rank: Alternate }

linux:
  target: [deb, AppImage]
  # The name buslens is the command line's.
  executableName: buslens-desktop
  syncDesktopName: true
  icon: packaging/icons
  category: Development;Electronics
  synopsis: Protocol analyzer and device console
  maintainer: The Buslens contributors <contributors@buslens.invalid>
  mimeTypes: [application/vnd.tcpdump.pcap]

deb:
  packageName: buslens
  fpm:
    # node-hid links against both.
    - --depends=libudev1
    - --depends=libusb-1.0-0
    - packaging/70-buslens.rules=/usr/lib/udev/rules.d/70-buslens.rules

mac:
  target: dmg
  icon: packaging/icon-mac.png
  category: public.app-category.developer-tools
  minimumSystemVersion: '13.0'
  # Many programs use these extensions. Only macOS lets Buslens offer itself without taking them over.
  fileAssociations:
    - { ext: [pcap, log], name: Capture or log, role: Viewer, rank: Alternate }
    - { ext: map, name: GMA map, rank: Alternate }
  extendInfo:
    NSLocalNetworkUsageDescription: Buslens talks to the devices on your network that you connect it to.

win:
  target: nsis
  icon: packaging/icons/256x256.png

nsis:
  oneClick: false
  allowToChangeInstallationDirectory: true
  # File associations need it.
  perMachine: true

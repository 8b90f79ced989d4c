import { readFileSync } from 'node:fs';
import { UNBUNDLED } from './node-bundle.mjs';

const { dependencies } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
const alreadyInDist = Object.keys(dependencies).filter((name) => !UNBUNDLED.includes(name));

/** @type {import('electron-builder').Configuration} */
export default {
  appId: 'org.turnstone.station',
  directories: { output: 'release', buildResources: 'build' },
  files: [
    ...['dist/**', '!dist/{types,bench}/**', '!dist/domain.js', 'LICENSE', 'THIRD-PARTY-NOTICES.md'],
    ...['!node_modules/replicad-opencascadejs/dist/*multi*', '!node_modules/rhino3dm/wasm64/**'],
    ...alreadyInDist.map((name) => `!node_modules/${name}/**`),
  ],
  // Workers start from real files, and find their packages and WebAssembly beside them.
  asarUnpack: ['dist/**', 'node_modules/**', 'package.json'],
  // serialport ships N-API builds for every system, which the rebuilder does not recognise.
  npmRebuild: false,
  publish: null,
  icon: 'build/icon.png',
  electronFuses: {
    runAsNode: false,
    enableNodeOptionsEnvironmentVariable: false,
    enableNodeCliInspectArguments: false,
    grantFileProtocolExtraPrivileges: false,
    onlyLoadAppFromAsar: true,
    resetAdHocDarwinSignature: true,
  },
  // A .deb must name a home page and a maintainer; whoever publishes one sets these.
  extraMetadata: { homepage: process.env.TURNSTONE_HOMEPAGE ?? 'https://turnstone.invalid' },
  linux: {
    target: ['AppImage', 'deb'],
    category: 'Science',
    maintainer: process.env.TURNSTONE_MAINTAINER ?? 'Turnstone maintainers',
  },
  win: { target: 'nsis' },
  nsis: { oneClick: false, allowToChangeInstallationDirectory: true },
  mac: {
    target: 'dmg',
    category: 'public.app-category.graphics-design',
    hardenedRuntime: true,
    entitlements: 'build/entitlements.mac.plist',
    entitlementsInherit: 'build/entitlements.mac.plist',
    extendInfo: { NSCameraUsageDescription: 'Turnstone photographs the object on the turntable.' },
  },
};

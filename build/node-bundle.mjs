/** These bring native code or WebAssembly files of their own, and must stay where npm put them. */
export const UNBUNDLED = [
  'serialport',
  'opencv-wasm',
  'replicad-opencascadejs',
  'rhino3dm',
  '@jsquash/jpeg',
  '@jsquash/png',
];

/** esbuild's options for code that runs under Node. */
export const NODE_BUNDLE = {
  bundle: true,
  platform: 'node',
  format: 'esm',
  target: 'es2023',
  logLevel: 'warning',
  mainFields: ['module', 'main'],
  external: ['electron', ...UNBUNDLED],
  // The CommonJS packages in the bundle need a `require`.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
};

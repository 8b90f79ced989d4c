import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../../app/errors.ts';
import { naturalOrder, safeFileName } from '../../../app/formats/file-name.ts';
import { parseStored } from '../../../app/formats/json.ts';
import { rigSchema } from '../../../app/scan/rig.ts';
import { scanSchema } from '../../../app/scan/scan.ts';

const SCAN = { format: 'turnstone-scan', version: 1, grower: 'Müller', frames: [{ file: 'ä.jpg', angle: 10 }] };
const JSON_TEXT = JSON.stringify(SCAN, null, 1);
const scanOf = (text, encoding = 'utf8') =>
  parseStored(new Uint8Array(Buffer.from(text, encoding)), 'scan.json', scanSchema);

test.each([
  ['a byte-order mark', `\ufeff${JSON_TEXT}`, 'utf8'],
  ['UTF-16', `\ufeff${JSON_TEXT}`, 'utf16le'],
  ['UTF-16 with no mark', JSON_TEXT, 'utf16le'],
  ['a Windows code page', JSON_TEXT.replaceAll('\n', '\r\n'), 'latin1'],
  ['comments and a trailing comma', `// mine\n${JSON_TEXT.replace('10', '10, /* checked */')}`, 'utf8'],
  ['curled quotes', JSON_TEXT.replace(/"(.*?)"/g, '“$1”'), 'utf8'],
  ['a number in quotes and a null', JSON_TEXT.replace('10', '"10", "laser": null'), 'utf8'],
])('%s reads the same, with its unknown keys', (_name, text, encoding) => {
  expect(scanOf(text, encoding)).toEqual(SCAN);
});

test.each([
  [JSON_TEXT.replace('"ä.jpg",', '"ä.jpg"'), 'scan.json is not valid JSON: line 8, comma expected'],
  [JSON_TEXT.replace('10', '"ten"'), 'frames[0].angle (“ten”) is wrong'],
  [JSON_TEXT.replace('"file"', '"name"'), 'frames[0].file is missing'],
  [JSON_TEXT.replace('ä.jpg', '../../secret.jpg'), "must name a file inside the scan's folder"],
  [JSON_TEXT.replace('ä.jpg', '/etc/secret.jpg'), "must name a file inside the scan's folder"],
  [JSON_TEXT.replace('"version": 1', '"version": 2'), 'from a newer Turnstone'],
  ['', 'scan.json is empty'],
])('a fault is named: %#', (text, cause) => {
  expect(() => scanOf(text)).toThrow(cause);
});

test('a disk whose rotation is a mirror is refused', () => {
  const camera = { width: 4, height: 3, fx: 5, fy: 5, cx: 2, cy: 1 };
  const rig = {
    format: 'turnstone-rig',
    version: 1,
    camera,
    disk: { rotation: [1, 0, 0, 0, 1, 0, 0, 0, -1], translation: [0, 0, 9], radius: 5 },
  };
  expect(() => parseStored(new TextEncoder().encode(JSON.stringify(rig)), 'rig.json', rigSchema)).toThrow(
    'disk.rotation must be a rotation matrix',
  );
});

test('damaged JSON gives a scan or a sentence', () => {
  const survives = (at, gone, inserted) => {
    try {
      return scanOf(JSON_TEXT.slice(0, at) + inserted + JSON_TEXT.slice(at + gone)).format === 'turnstone-scan';
    } catch (error) {
      return error instanceof InputError && error.message.startsWith('scan.json ');
    }
  };
  fc.assert(fc.property(fc.nat(JSON_TEXT.length), fc.nat(200), fc.string({ maxLength: 3 }), survives), {
    seed: 3,
    numRuns: 1000,
  });
});

test('any name becomes one visible file name', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (name) => /^[^./\\\s][^/\\:]*$/.test(safeFileName(name))),
    { seed: 4 },
  );
  expect(['Груша 1', '../x', 'NUL'].map(safeFileName)).toEqual(['Груша 1', '_x', '_NUL']);
  expect(['a10', 'A2', 'a1'].sort(naturalOrder)).toEqual(['a1', 'A2', 'a10']);
});

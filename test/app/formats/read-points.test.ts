import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../app/errors.ts';
import { readPoints } from '../../../app/formats/read-points.ts';
import { cloudWriterFor, writeCloudPly } from '../../../app/formats/write-cloud.ts';

const text = (string) => new TextEncoder().encode(string);
const utf16 = (string) => new Uint8Array(Buffer.from(`\ufeff${string}`, 'utf16le'));
const join = (...parts) =>
  new Uint8Array(
    Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part) : Buffer.from(part.buffer)))),
  );
const positionsOf = (bytes, name) => [...readPoints(bytes, name).cloud.positions];
const POINTS = [1.5, -2.25, 3, 4, 5.5, 6, 0.125, 8, 9];
const ROWS = '1.5 -2.25 3\n4 5.5 6\n0.125 8 9\n';

const plyHeader = (encoding, elements) => `ply\nformat ${encoding} 1.0\n${elements}end_header\n`;
const VERTICES = 'element vertex 3\nproperty float x\nproperty float y\nproperty float z\n';
const FACE = 'element face 1\nproperty list uchar int vertex_indices\n';
const pcdHeader = (encoding, count = 3) =>
  `VERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\nPOINTS ${count}\nDATA ${encoding}\n`;
const byField = Float32Array.from([0, 3, 6, 1, 4, 7, 2, 5, 8], (i) => POINTS[i]);
const literalRuns = (bytes) => [0, 18].flatMap((from) => [Uint8Array.of(17), bytes.slice(from, from + 18)]);
const bigEndian = new Uint8Array(Buffer.from(Float32Array.from(POINTS).buffer).swap32());

const FILES = {
  'ascii.ply': text(`${plyHeader('ascii', VERTICES + FACE)}${ROWS}3 0 1 2\n`),
  'faces-first.ply': join(
    plyHeader('binary_little_endian', FACE + VERTICES),
    Uint8Array.of(3),
    Int32Array.of(0, 1, 2),
    Float32Array.from(POINTS),
  ),
  'big.PLY': join(plyHeader('binary_big_endian', VERTICES), bigEndian),
  'utf16.ply': utf16(plyHeader('ascii', VERTICES).replaceAll('\n', '\r\n') + ROWS),
  'ascii.pcd': text(pcdHeader('ascii') + ROWS),
  'binary.pcd': join(pcdHeader('binary'), Float32Array.from(POINTS)),
  'packed.pcd': join(
    pcdHeader('binary_compressed'),
    Uint32Array.of(38, 36),
    ...literalRuns(new Uint8Array(byField.buffer)),
  ),
  'mesh.obj': text(`# a triangle\n${ROWS.replace(/^(?=.)/gm, 'v ')}f 1/1 2/2 -1/3\n`),
  'ascii.stl': text(
    `solid a\nfacet normal 0 0 1\nouter loop\n${ROWS.replace(/^(?=.)/gm, 'vertex ')}endloop\nendfacet\nendsolid a\n`,
  ),
  'binary.stl': join(
    'solid, though binary'.padEnd(80),
    Uint32Array.of(1),
    Float32Array.of(0, 0, 1, ...POINTS),
    Uint16Array.of(0),
  ),
  'plain.xyz': text(ROWS),
  'counted.pts': text('3\n1.5 -2.25 3 -900 1 2 3\n4 5.5 6 -900 1 2 3\n0.125 8 9 -900 1 2 3\n'),
  'tabs.asc': utf16(ROWS.replaceAll(' ', '\t').replaceAll('\n', '\r\n')),
  'german.csv': text(
    '\ufeffMessung vom 3. Mai\r\n\r\nNr;Z;X;Y\r\n1;3;1,5;-2,25\r\n;;;\r\n2;6;4;5,5\r\n3;9;0,125;8\r\n',
  ),
  'quoted.csv': text('"x","y","z"\r"1,5","−2,25","3"\r"4","5,5","6"\r"0,125","8","9"'),
  'remarks.xyz': text(`# x y z of the z stage\n// made 2026 12 20\n${ROWS}\n# end\n`),
  'labelled.txt': text('P1 1.5 -2.25 3\nP2 4 5.5 6\nP3 0.125 8 9\n'),
  'units.csv': text('name, X (mm), Y (mm), Z (mm)\n, mm, mm, mm\na, 1.5, -2.25, 3\nb, 4, 5.5, 6\nc, 0.125, 8, 9\n'),
};

test.each(Object.keys(FILES))('%s gives the same points', (name) => {
  expect(positionsOf(FILES[name], name)).toEqual(POINTS);
});

test.each(['ascii.ply', 'faces-first.ply', 'mesh.obj', 'ascii.stl', 'binary.stl'])('%s gives its triangle', (name) => {
  expect([...readPoints(FILES[name], name).triangles]).toEqual([0, 1, 2]);
});

test('a compressed PCD may refer back to earlier bytes', () => {
  const packed = join(Uint8Array.of(3), Float32Array.of(7), Uint8Array.of(0xe0, 32 - 9, 3));
  expect(positionsOf(join(pcdHeader('binary_compressed'), Uint32Array.of(packed.length, 36), packed), 'a.pcd')).toEqual(
    Array(9).fill(7),
  );
});

test('colours, normals and a declared unit are read', () => {
  const { cloud } = readPoints(text('1 2 3 255 128 0 0 0.6 0.8\n2 2 3 0 0 9 1 0 0\n'), 'a.xyz');
  expect([...cloud.colours]).toEqual([255, 128, 0, 0, 0, 9]);
  expect(cloud.normals[2]).toBeCloseTo(0.8);
  expect(readPoints(text('x [in],y [in],z [in]\n1,2,3\n'), 'a.csv').unit).toBe('in');
});

test('points that are not finite are counted, and their faces dropped', () => {
  const file = readPoints(text('v nan 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 2 3 4\n'), 'a.obj');
  expect([file.skipped, [...file.triangles]]).toEqual([1, [0, 1, 2]]);
  expect(readPoints(text('x,y,z\n1,2,3\n4,,6\n#N/A,1,1\n'), 'a.csv').skipped).toBe(2);
});

test.each([
  ['a.xyz', '1 2 3\n4 five 6\n', 'line 2 has “five” where y belongs'],
  ['a.xyz', '1 2 3\n4 5 6\n7 8', 'line 3 has nothing where z belongs'],
  ['a.xyz', '1 2 3\nsecond part\n4 5 6\n', 'line 2 has “second”'],
  ['a.csv', 'x,y,z\n1,5,2,5,3,5\n', 'line 2 has 6 values under 3 headings'],
  ['a.csv', '1,5.5,2,3\n2,6.5,2,3\n3,7.5,1,1\n', 'line 1 starts with what may be a row number'],
  ['a.txt', '1,234\t5\t6\n', 'line 1 has “1,234”, whose comma may mark decimals or thousands'],
  ['a.pts', '3\n1.00 2.00 3.00\n', 'promises 3 points'],
  ['a.ply', `${plyHeader('binary_little_endian', VERTICES.replace('3', '4000000000'))}abc`, 'promises 4000000000'],
  ['a.pcd', `${pcdHeader('binary_compressed', 19e6)}abcdefghij`, 'promises 19000000 points'],
  ['a.obj', 'v 1 2 3\nf 1 2 3\n', 'a face refers to a point'],
  ['a.las', 'x', 'its extension is not one of'],
])('%s with %j is refused with the cause', (name, content, cause) => {
  expect(() => readPoints(text(content), name)).toThrow(cause);
});

describe('properties', () => {
  const coordinate = fc.integer({ min: -6e12, max: 6e12 }).map((micro) => micro / 1e6);
  const clouds = fc
    .array(fc.tuple(coordinate, coordinate, coordinate), { minLength: 1, maxLength: 20 })
    .map((points) => Float64Array.from(points.flat()));

  test.each(['a.ply', 'a.xyz', 'a.csv'])('%s round-trips map coordinates', (name) => {
    fc.assert(
      fc.property(
        clouds,
        (positions) =>
          void expect(readPoints(cloudWriterFor(name)({ positions }), name).cloud.positions).toEqual(positions),
      ),
      { seed: 1 },
    );
  });

  test('PLY round-trips every attribute', () => {
    const cloud = {
      positions: Float64Array.of(1, 2, 3),
      normals: Float32Array.of(0, 1, 0),
      colours: Uint8Array.of(9, 8, 7),
      confidence: Float32Array.of(0.25),
    };
    expect(readPoints(writeCloudPly(cloud), 'a.ply').cloud).toEqual(cloud);
  });

  test.each(Object.keys(FILES))('%s, cut short or damaged, gives finite points or a sentence', (name) => {
    const place = fc.nat(FILES[name].length - 1);
    const damage = fc.tuple(fc.option(place), fc.array(fc.tuple(place, fc.nat(255)), { maxLength: 4 }));
    const survives = ([cut, changes]) => {
      const bytes = FILES[name].slice(0, cut ?? undefined);
      for (const [at, value] of changes) bytes[at] = value;
      try {
        return readPoints(bytes, name).cloud.positions.every(Number.isFinite);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return error.message.startsWith(`Cannot read ${name}: `);
      }
    };
    fc.assert(fc.property(damage, survives), { seed: 2, numRuns: 300 });
  });
});

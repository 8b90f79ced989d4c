import { InputError } from '../errors.ts';
import { countOf, type PointCloud } from '../geometry/cloud.ts';
import { extensionOf } from './file-name.ts';

/** Binary PLY with every attribute that the cloud has. Coordinates are doubles. */
export function writeCloudPly(cloud: PointCloud): Uint8Array {
  const { positions, normals, colours, confidence } = cloud;
  const count = countOf(cloud);
  const properties = [
    ...['x', 'y', 'z'].map((name) => `double ${name}`),
    ...(normals ? ['nx', 'ny', 'nz'].map((name) => `float ${name}`) : []),
    ...(colours ? ['red', 'green', 'blue'].map((name) => `uchar ${name}`) : []),
    ...(confidence ? ['float confidence'] : []),
  ];
  const lines = [
    'ply',
    'format binary_little_endian 1.0',
    'comment Turnstone, millimetres',
    `element vertex ${count}`,
    ...properties.map((property) => `property ${property}`),
    'end_header\n',
  ];
  const header = new TextEncoder().encode(lines.join('\n'));
  const bytes = new Uint8Array(
    header.length + count * (24 + (normals ? 12 : 0) + (colours ? 3 : 0) + (confidence ? 4 : 0)),
  );
  bytes.set(header);
  const view = new DataView(bytes.buffer);
  for (let i = 0, at = header.length; i < count; i++) {
    for (let k = 0; k < 3; k++, at += 8) view.setFloat64(at, positions[3 * i + k], true);
    if (normals) for (let k = 0; k < 3; k++, at += 4) view.setFloat32(at, normals[3 * i + k], true);
    if (colours) for (let k = 0; k < 3; k++, at++) bytes[at] = colours[3 * i + k];
    if (confidence) {
      view.setFloat32(at, confidence[i], true);
      at += 4;
    }
  }
  return bytes;
}

function writeTable({ positions }: PointCloud, delimiter: string, header: string): Uint8Array {
  const encoder = new TextEncoder();
  const blocks = [encoder.encode(header)];
  for (let start = 0; start < positions.length; start += 30_000) {
    let text = '';
    for (let i = start; i < Math.min(positions.length, start + 30_000); i++)
      text += positions[i].toFixed(6) + (i % 3 === 2 ? '\n' : delimiter);
    blocks.push(encoder.encode(text));
  }
  const bytes = new Uint8Array(blocks.reduce((size, block) => size + block.length, 0));
  let at = 0;
  for (const block of blocks) {
    bytes.set(block, at);
    at += block.length;
  }
  return bytes;
}

const WRITERS = new Map<string, (cloud: PointCloud) => Uint8Array>([
  ['ply', writeCloudPly],
  ['xyz', (cloud) => writeTable(cloud, ' ', '')],
  ['csv', (cloud) => writeTable(cloud, ',', 'x,y,z\n')],
]);

/** The writer that a file name's extension picks. Ask before the long work, so that a slip costs nothing. */
export function cloudWriterFor(name: string): (cloud: PointCloud) => Uint8Array {
  const writer = WRITERS.get(extensionOf(name));
  if (!writer) throw new InputError(`Cannot write a cloud as ${name}. End the name in .ply, .xyz or .csv.`);
  return writer;
}

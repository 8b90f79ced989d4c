import { InputError } from '../../errors.ts';
import { extensionOf } from '../../formats/file-name.ts';
import { writeDxf } from '../../formats/write/dxf.ts';
import { writeSvg } from '../../formats/write/svg.ts';
import type { Plane } from '../../geometry/vec3.ts';
import type { Job } from '../../parallel/job.ts';
import type { Profile } from './contour.ts';
import { sectionOf } from './section.ts';

const WRITERS = { dxf: writeDxf, svg: writeSvg };

export type DrawingFormat = keyof typeof WRITERS;

export function drawingFormatOf(fileName: string): DrawingFormat {
  const extension = extensionOf(fileName);
  if (extension === 'dxf' || extension === 'svg') return extension;
  throw new InputError(`Cannot write ${fileName}: a section is a .dxf or a .svg file.`);
}

export const drawingOf = (profile: Profile, format: DrawingFormat, title: string): string =>
  WRITERS[format](profile, title);

export interface DrawingRequest {
  source: Parameters<typeof sectionOf>[0];
  plane: Plane;
  format: DrawingFormat;
  title: string;
}

export const drawSectionJob: Job<DrawingRequest, Uint8Array> = {
  name: 'section',
  async run({ source, plane, format, title }, { progress }) {
    progress('Fitting the section', 0.1);
    return new TextEncoder().encode(drawingOf(sectionOf(source, plane).profile, format, title));
  },
};

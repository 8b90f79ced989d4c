import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import {
  editsSchema,
  fitRecordSchema,
  type Project,
  type StoredFit,
  settingsSchema,
} from '../../app/contract/project.ts';
import { unpackMask } from '../../app/editing/mask.ts';
import { InputError, messageOf } from '../../app/errors.ts';
import { parseJson, parseStored } from '../../app/formats/json.ts';
import { decodeModel, encodeModel } from '../../app/formats/model-file.ts';
import { pathInside, readBytes } from '../../native-bridge/read-file.ts';
import { type Contents, toJson, writeAllAtomic } from '../files/write-atomic.ts';

const VERSION = 1;

const envelope = <Format extends string>(format: Format) => ({
  format: z.literal(format),
  version: z.literal(VERSION),
});

const masksUnpack = ({ history }: z.output<typeof editsSchema>): boolean => {
  try {
    for (const step of history.steps)
      for (const packed of [step.removed, step.selected]) unpackMask(packed, history.points);
    return true;
  } catch {
    return false;
  }
};

const editsFile = editsSchema.extend(envelope('turnstone-edits')).refine(masksUnpack, { error: 'has a damaged mask' });
const settingsFile = settingsSchema.extend(envelope('turnstone-settings'));
const fitFile = fitRecordSchema.extend({ ...envelope('turnstone-fit'), modelSha256: z.string() });

/** Each file of a project, with what reads it. */
const READERS = {
  'edits.json': (bytes: Uint8Array, path: string) => parseStored(bytes, path, editsFile),
  'settings.json': (bytes: Uint8Array, path: string) => parseStored(bytes, path, settingsFile),
  'fit.json': (bytes: Uint8Array, path: string) => parseStored(bytes, path, fitFile),
  'model.tsm': decodeModel,
};

type FileName = keyof typeof READERS;

const sha256 = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

async function bytesOf(folder: string, name: FileName): Promise<Uint8Array | undefined> {
  return existsSync(join(folder, name)) ? readBytes(await pathInside(folder, name)) : undefined;
}

async function loadEdits(folder: string): Promise<Project['edits']> {
  const bytes = await bytesOf(folder, 'edits.json');
  if (!bytes) return undefined;
  const { revision, history } = READERS['edits.json'](bytes, join(folder, 'edits.json'));
  return { revision, history };
}

async function loadSettings(folder: string): Promise<Project['settings']> {
  const bytes = await bytesOf(folder, 'settings.json');
  if (!bytes) return undefined;
  const {
    format: _format,
    version: _version,
    ...settings
  } = READERS['settings.json'](bytes, join(folder, 'settings.json'));
  return settings;
}

async function loadFit(folder: string): Promise<StoredFit | undefined> {
  const [recordBytes, modelBytes] = await Promise.all([bytesOf(folder, 'fit.json'), bytesOf(folder, 'model.tsm')]);
  if (!recordBytes) return undefined;
  const path = join(folder, 'model.tsm');
  const {
    format: _format,
    version: _version,
    modelSha256,
    ...record
  } = READERS['fit.json'](recordBytes, join(folder, 'fit.json'));
  const model = modelBytes && decodeModel(modelBytes, path);
  if (!model || sha256(modelBytes) !== modelSha256)
    throw new InputError(`${path} is missing, or is not the model that fit.json describes. Fit the model again.`);
  return { ...record, model };
}

/** The edits, settings and model in a scan's folder. One bad file does not keep the others from opening. */
export async function loadProject(folder: string): Promise<Project> {
  const problems: string[] = [];
  const note = (error: unknown): undefined => void problems.push(messageOf(error));
  return {
    edits: await loadEdits(folder).catch(note),
    settings: await loadSettings(folder).catch(note),
    fit: await loadFit(folder).catch(note),
    problems,
  };
}

function versionIn(bytes: Uint8Array): number {
  try {
    return Number((parseJson(bytes, '') as { version?: unknown }).version);
  } catch {
    return NaN;
  }
}

/** Refuses to replace a newer Turnstone's file. One that cannot be read is kept, as a copy to be written with it. */
async function rescue(folder: string, name: FileName): Promise<[string, Contents][]> {
  const bytes = await bytesOf(folder, name);
  const path = join(folder, name);
  try {
    if (bytes) READERS[name](bytes, path);
    return [];
  } catch (error) {
    if (!bytes || versionIn(bytes) > VERSION) throw error;
    return [[`${path}.damaged`, bytes]];
  }
}

export async function saveProject(folder: string, { edits, settings, fit }: Omit<Project, 'problems'>): Promise<void> {
  const files: [FileName, Contents][] = [];
  const json = (format: string, content: object): string => toJson({ format, version: VERSION, ...content });
  if (edits) files.push(['edits.json', json('turnstone-edits', edits)]);
  if (settings) files.push(['settings.json', json('turnstone-settings', settings)]);
  if (fit) {
    const { model, ...record } = fit;
    const bytes = encodeModel(model);
    files.push(['model.tsm', bytes], ['fit.json', json('turnstone-fit', { ...record, modelSha256: sha256(bytes) })]);
  }
  const rescued = await Promise.all(files.map(([name]) => rescue(folder, name)));
  await writeAllAtomic([
    ...rescued.flat(),
    ...files.map(([name, contents]): [string, Contents] => [join(folder, name), contents]),
  ]);
}

import { dirname, resolve } from 'node:path';
import { isMap, isScalar, isSeq, LineCounter, parseDocument, type Document } from 'yaml';
import { z } from 'zod';
import { maxBy } from '../src/collections.js';
import { messageOf, PhasecombError } from '../src/errors.js';
import { withoutByteOrderMark } from '../src/formats/text/decode.js';
import { fillDay, type Day } from '../src/gnss/time.js';
import { readBytes, type DayFiles } from '../stages/load.js';
import { campaignSchema, type Settings } from './schema.js';

export interface Campaign {
  /** What the paths in it are relative to. */
  folder: string;
  settings: Settings;
}

type Path = readonly PropertyKey[];

/** Reads and checks a campaign in YAML or JSON. */
export async function readCampaign(file: string): Promise<Campaign> {
  const bytes = await readBytes(file).catch((error: unknown) => {
    throw error instanceof PhasecombError ? new PhasecombError('campaign', error.problem, error.details) : error;
  });
  const lineCounter = new LineCounter();
  const document = parseDocument(withoutByteOrderMark(bytes).toString(), {
    lineCounter,
    prettyErrors: false,
    merge: true,
  });
  const fail = (offset: number, problem: string, hint?: string): never => {
    throw new PhasecombError('campaign', problem, { file, line: lineCounter.linePos(offset).line, hint });
  };
  for (const { pos, message } of document.errors)
    fail(pos[0], message, 'Check the indentation, and put quotes around a path with { in it.');

  let data: unknown;
  try {
    data = document.toJS();
  } catch (error) {
    fail(0, messageOf(error));
  }
  const settings = checked(campaignSchema, data, (path, problem, hint) =>
    fail(offsetOf(document, path), problem, hint),
  );
  for (const key of ['orbitCenter', 'codeCenter'] as const) {
    const name = settings[key];
    if (name !== undefined && !Object.hasOwn(settings.centers, name))
      fail(
        offsetOf(document, [key]),
        `${key}: there is no center ${name}`,
        suggestion(name, Object.keys(settings.centers)),
      );
  }
  if (settings.orbitCenter && settings.orbitFile)
    fail(offsetOf(document, ['orbitFile']), 'orbitCenter and orbitFile are both set', 'Keep one of them.');
  return { folder: dirname(resolve(file)), settings };
}

/** The data with its defaults filled in. Of several faults an unknown key is told first, as the likely cause. */
export function checked<T>(
  schema: z.ZodType<T>,
  data: unknown,
  fail: (path: Path, problem: string, hint?: string) => never,
): T {
  const result = schema.safeParse(data, {
    error: (issue) => (issue.input === undefined ? 'this key is required' : undefined),
  });
  if (result.success) return result.data;
  const issue = result.error.issues.find(({ code }) => code === 'unrecognized_keys') ?? result.error.issues[0];
  const place = issue.path.length > 0 ? `${issue.path.join('.')}: ` : '';
  if (issue.code === 'unrecognized_keys') {
    const [key] = issue.keys;
    return fail([...issue.path, key], `${place}unknown key "${key}"`, suggestion(key, keysAt(schema, issue.path)));
  }
  if (!place) return fail([], 'a campaign is a mapping with the key "centers"');
  return fail(issue.path, place + (issue.code === 'invalid_key' ? issue.issues[0].message : issue.message));
}

function keysAt(schema: unknown, path: Path): string[] {
  if (schema instanceof z.ZodRecord) return keysAt(schema.valueType, path.slice(1));
  if (schema instanceof z.ZodPrefault || schema instanceof z.ZodDefault || schema instanceof z.ZodOptional)
    return keysAt(schema.unwrap(), path);
  if (!(schema instanceof z.ZodObject)) return [];
  return path.length === 0 ? Object.keys(schema.shape) : keysAt(schema.shape[String(path[0])], path.slice(1));
}

function suggestion(word: string, known: readonly string[]): string {
  const distance = (candidate: string): number => editDistance(word.toLowerCase(), candidate.toLowerCase());
  const nearest = maxBy(known, (candidate) => -distance(candidate));
  const isNear = nearest !== undefined && distance(nearest) <= Math.max(2, nearest.length / 3);
  return isNear ? `Did you mean "${nearest}"?` : `Known are: ${known.join(', ')}.`;
}

/** Levenshtein (1966). */
function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(a[i] !== b[j])));
    row = next;
  }
  return row[b.length];
}

/** Where the deepest key of the path that exists stands in the text. */
function offsetOf(document: Document, path: Path): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const key of path) {
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key)
      : undefined;
    node = isSeq(node) ? node.items[Number(key)] : pair?.value;
    const marker = pair?.key ?? node;
    if (isScalar(marker)) offset = marker.range?.[0] ?? offset;
  }
  return offset;
}

/** The paths that a campaign names for one day. */
export function filesOf({ folder, settings }: Campaign, day: Day): DayFiles {
  const locate = (template: string): string => resolve(folder, fillDay(template, day));
  return {
    centers: Object.entries(settings.centers).map(([name, { orbit, clock, bias = [], role, exclude }]) => ({
      name,
      role,
      exclude,
      orbit: locate(orbit),
      clock: clock && locate(clock),
      bias: [bias].flat().map(locate),
    })),
    referenceOrbit: settings.orbitFile && locate(settings.orbitFile),
    metadata: settings.metadata && locate(settings.metadata),
  };
}

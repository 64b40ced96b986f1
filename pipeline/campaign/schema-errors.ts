import * as z from 'zod';
import { PhasecombError } from '../../src/errors.js';
import { maxBy } from '../../src/math/collections.js';

export type Path = readonly PropertyKey[];
export type Fail = (path: Path, problem: string, hint?: string) => never;

/** The data with its defaults filled in. Of several faults an unknown key is told first, as the likely cause. */
export function checked<T>(schema: z.ZodType<T>, data: unknown, fail: Fail): T {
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

export function suggestion(word: string, known: readonly string[]): string {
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

export const parseFlags = <T>(schema: z.ZodType<T>, flags: unknown): T =>
  checked(schema, flags, (_, problem) => {
    const named = problem.replace(/^(\w+)(\.\d+)*/, (_, name: string) => name.replace(/[A-Z]/g, '-$&').toLowerCase());
    throw new PhasecombError('usage', `--${named}`);
  });

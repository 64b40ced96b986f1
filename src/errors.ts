export type ErrorCode =
  | 'usage'
  | 'campaign'
  | 'unreadable-file'
  | 'unknown-format'
  | 'malformed'
  | 'truncated'
  | 'too-large'
  | 'wrong-kind'
  | 'wrong-day'
  | 'too-few-centers'
  | 'write-failed'
  | 'not-replaced'
  | 'locked'
  | 'queue'
  | 'crashed';

export interface ErrorDetails {
  file?: string;
  line?: number;
  /** What the user can do about it. */
  hint?: string;
}

/** Every failure that is the input's or the machine's fault. Any other error is a bug. */
export class PhasecombError extends Error {
  override readonly name = 'PhasecombError';

  constructor(
    readonly code: ErrorCode,
    readonly problem: string,
    readonly details: ErrorDetails = {},
  ) {
    const place = [details.file, details.line].filter((part) => part !== undefined).join(':');
    super(`${place && `${place}: `}${problem}${details.hint ? `. ${details.hint}` : ''}`);
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** The code of a system error, such as ENOENT. */
export const systemCodeOf = (error: unknown): string | undefined =>
  error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;

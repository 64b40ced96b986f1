import type Pino from 'pino';
import type { PhasecombError } from '../../src/errors.js';
import { requirePackage } from '../../src/lazy.js';
import { findingText } from '../../src/report/text.js';
import { REASONS, type Finding } from '../../src/results/findings.js';
import { EXIT } from '../program.js';

/** The flags that every command has. */
export interface CommonFlags {
  json?: boolean;
  logJson?: boolean;
  quiet?: boolean;
  verbose?: boolean;
}

/** Results go to standard output, and everything else to standard error. */
export class Terminal {
  readonly log: Log;

  constructor(private readonly flags: CommonFlags) {
    const level = flags.quiet ? 'error' : flags.verbose ? 'debug' : 'info';
    this.log = flags.logJson
      ? (requirePackage('pino') as typeof Pino)(
          { level, base: undefined, formatters: { level: (label) => ({ level: label }) } },
          process.stderr,
        )
      : plainLog(level);
  }

  readonly report = (finding: Finding, day?: string): void => {
    const level = REASONS[finding.reason] === 'warning' ? 'warn' : 'debug';
    this.log[level](
      { day, ...finding, level: undefined, message: undefined },
      (day ? `${day} ` : '') + findingText(finding),
    );
  };

  readonly warn = (message: string): void => {
    this.log.warn(message);
  };

  /** A line that is rewritten in place, and cleared by an empty text. Only a person at a terminal sees it. */
  async progress(): Promise<(text: string) => void> {
    if (!process.stderr.isTTY || this.flags.quiet || this.flags.logJson) return () => undefined;
    const line = (await import('log-update')).createLogUpdate(process.stderr, { showCursor: true });
    return (text) => {
      if (text) line(text);
      else line.clear();
    };
  }

  fail({ code, details, message }: PhasecombError): void {
    this.log.error({ code, ...details }, message);
    process.exitCode = code === 'usage' || code === 'campaign' ? EXIT.usage : EXIT.failed;
  }

  print(result: object, lines: readonly string[]): void {
    process.stdout.write(`${this.flags.json ? JSON.stringify(result, null, 2) : lines.join('\n')}\n`);
  }
}

const PREFIXES = { debug: 'note: ', info: '', warn: 'warning: ', error: 'error: ' };
type Level = keyof typeof PREFIXES;
type Log = Record<Level, { (message: string): void; (fields: object, message: string): void }>;

/** The messages alone, from a level up. */
function plainLog(least: Level): Log {
  const levels = Object.keys(PREFIXES);
  const at =
    (level: Level) =>
    (fields: object | string, message = typeof fields === 'string' ? fields : ''): void => {
      if (levels.indexOf(level) >= levels.indexOf(least)) process.stderr.write(`${PREFIXES[level]}${message}\n`);
    };
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}

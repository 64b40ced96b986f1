import type Pino from 'pino';
import type { PhasecombError } from '../../src/errors.js';
import { requirePackage } from '../../src/lazy.js';
import { getOrCreate } from '../../src/math/collections.js';
import { groupedLines } from '../../src/report/grouped-findings.js';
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

/** A stream runs for days, and its warnings must not wait for its end. */
const GATHERING_MILLISECONDS = 2000;

/** Results go to standard output, and everything else to standard error. */
export class Terminal {
  readonly log: Log;
  /** Warnings that wait for others of their kind, by day. */
  private readonly gathered = new Map<string | undefined, Finding[]>();
  private timer?: NodeJS.Timeout;
  /** The lines that were told for one day, with the later days that had them too. */
  private readonly repeats = new Map<string, string[]>();
  private hasGrouped = false;

  constructor(private readonly flags: CommonFlags) {
    const level = flags.quiet ? 'error' : flags.verbose ? 'debug' : 'info';
    this.log = flags.logJson
      ? (requirePackage('pino') as typeof Pino)(
          { level, base: undefined, formatters: { level: (label) => ({ level: label }) } },
          process.stderr,
        )
      : plainLog(level, () => {
          this.flush();
        });
  }

  readonly report = (finding: Finding, day?: string): void => {
    const level = REASONS[finding.reason] === 'warning' ? 'warn' : 'debug';
    if (!this.flags.verbose && !this.flags.logJson) {
      if (level !== 'warn') return;
      getOrCreate(this.gathered, day, () => []).push(finding);
      this.timer ??= setTimeout(() => {
        this.flush();
      }, GATHERING_MILLISECONDS).unref();
      return;
    }
    this.log[level](
      { day, ...finding, level: undefined, message: undefined },
      (day ? `${day} ` : '') + findingText(finding),
    );
  };

  private flush(): void {
    const gathered = [...this.gathered];
    this.gathered.clear();
    clearTimeout(this.timer);
    this.timer = undefined;
    for (const [day, findings] of gathered) {
      const lines = groupedLines(findings);
      this.hasGrouped ||= lines.length < findings.length;
      for (const line of new Set(lines)) {
        const later = day ? this.repeats.get(line) : undefined;
        if (day && later) later.push(day);
        else this.log.warn(day ? `${day} ${line}` : line);
        if (day && !later) this.repeats.set(line, []);
      }
    }
  }

  /** Tells what was held back. */
  finish(): void {
    this.flush();
    for (const [line, days] of this.repeats) {
      if (days.length === 1) this.log.warn(`again on ${days[0]}: ${line}`);
      if (days.length > 1)
        this.log.warn(`again on ${days.length} days, from ${days[0]} to ${days[days.length - 1]}: ${line}`);
    }
    if (this.hasGrouped) this.log.info('Warnings of one kind are told together; --verbose lists each.');
    this.repeats.clear();
    this.hasGrouped = false;
  }

  readonly warn = (message: string): void => {
    this.log.warn(message);
  };

  /** Logs what a function of the library tells on its way. */
  readonly listeners = {
    onFinding: this.report,
    onWarning: this.warn,
    onMessage: (message: string, day?: string): void => {
      this.log.info({ day }, message);
    },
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
    this.finish();
    this.log.error({ code, ...details }, message);
    process.exitCode = code === 'usage' || code === 'campaign' ? EXIT.usage : EXIT.failed;
  }

  print(result: object, lines: readonly string[]): void {
    this.finish();
    process.stdout.write(`${this.flags.json ? JSON.stringify(result, null, 2) : lines.join('\n')}\n`);
  }
}

const PREFIXES = { debug: 'note: ', info: '', warn: 'warning: ', error: 'error: ' };
type Level = keyof typeof PREFIXES;
type Log = Record<Level, { (message: string): void; (fields: object, message: string): void }>;

/** The messages alone, from a level up. `before` is called ahead of each. */
function plainLog(least: Level, before: () => void): Log {
  const levels = Object.keys(PREFIXES);
  const at =
    (level: Level) =>
    (fields: object | string, message = typeof fields === 'string' ? fields : ''): void => {
      if (levels.indexOf(level) < levels.indexOf(least)) return;
      before();
      process.stderr.write(`${PREFIXES[level]}${message}\n`);
    };
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}

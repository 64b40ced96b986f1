import { pino, type Logger } from 'pino';
import type { PhasecombError } from '../../src/errors.js';
import { REASONS, type Finding } from '../../src/report/findings.js';
import { findingText } from '../../src/report/text.js';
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
  readonly log: Logger;

  constructor(private readonly flags: CommonFlags) {
    const level = flags.quiet ? 'error' : flags.verbose ? 'debug' : 'info';
    const write = (line: string): void => void process.stderr.write(flags.logJson ? line : readable(line));
    this.log = pino({ level, base: undefined, formatters: { level: (label) => ({ level: label }) } }, { write });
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

function readable(line: string): string {
  const { level, msg } = JSON.parse(line) as { level: string; msg: string };
  return `${{ warn: 'warning: ', error: 'error: ', debug: 'note: ' }[level] ?? ''}${msg}\n`;
}

// The manual's pages of commands and findings follow from the code's definitions. `npm test -- -u` writes them again.
import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { expect, test, vi } from 'vitest';
import { COMMAND_HELP, GENERAL_HELP } from '../../../pipeline/cli/help.js';
import { CAUSES } from '../../../src/results/causes.js';
import { REASONS } from '../../../src/results/findings.js';
import { ROOT } from '../../support/machine.js';

const code = (text) => `\`${text}\``;
const sentence = (text) => `${text.replace(/^(?!osb)./, (letter) => letter.toUpperCase())}.`;
const table = (titles, rows) =>
  [titles, titles.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
const page = (...blocks) =>
  `${blocks
    .flat(Infinity)
    .join('\n\n')
    .replace(/^(- .*\n)\n(?=- )/gm, '$1')}\n`;

/** Each member of an exported list, with the comment above it. */
function commented(file, name) {
  const [, body] = new RegExp(`^export \\w+ ${name}\\b.*\n((?:  .*\n)+)`, 'm').exec(readFileSync(ROOT + file, 'utf8'));
  return [...body.matchAll(/^(?: {2}\/\*\*([^]*?)\*\/\n)? {2}(?:\| )?'?(\w[\w-]*)/gm)].map(([, comment, key]) => {
    expect(comment, `the comment on ${key} in ${file}`).toBeDefined();
    return [key, comment.replace(/\n +\*/g, '').trim()];
  });
}

const meanings = (title, members) =>
  table(
    [title, 'Meaning'],
    members.map(([key, meaning]) => [code(key), meaning]),
  );

const flagTable = (options) =>
  table(
    ['Flag', 'Default', 'Meaning'],
    options.map(({ flags, mandatory, defaultValue, description }) => [
      code(flags),
      mandatory ? 'required' : defaultValue === undefined ? '' : code(defaultValue),
      sentence(description),
    ]),
  );

test('the page of commands is current', async () => {
  // The module declares the commands, and would then run one.
  const parse = vi.spyOn(Command.prototype, 'parseAsync').mockResolvedValue(undefined);
  await import('../../../pipeline/cli/main.js');
  const [{ commands }] = parse.mock.contexts;
  expect(commands.map((command) => command.name())).toEqual(expect.arrayContaining(Object.keys(COMMAND_HELP)));
  const isCommon = ({ flags }) => commands.every(({ options }) => options.some((option) => option.flags === flags));

  const simulator = [
    ['Fault', commented('src/simulation/faults.ts', 'FAULT_KINDS')],
    ['Model', commented('src/simulation/center.ts', 'MODELS')],
  ];
  const { options } = commands.find((command) => command.name() === 'simulate');
  for (const [key] of simulator.flatMap(([, members]) => members)) expect(flagTable(options)).toContain(key);

  const sections = commands.map((command) => {
    const flags = command.options.filter((option) => !isCommon(option));
    return [
      `## ${command.name()}`,
      code(`phasecomb ${command.name()} ${command.usage()}`),
      sentence(command.description()),
      flags.length > 0 ? flagTable(flags) : [],
      COMMAND_HELP[command.name()] ?? [],
      command.name() === 'simulate' ? simulator.map(([title, members]) => meanings(title, members)) : [],
    ];
  });
  await expect(
    page(
      '# Commands',
      'Generated from the definitions behind `phasecomb COMMAND --help`.',
      commands.map((command) => `[${code(command.name())}](#${command.name()})`).join(', '),
      GENERAL_HELP,
      'Every command takes these flags:',
      flagTable(commands[0].options.filter(isCommon)),
      sections,
    ),
  ).toMatchFileSnapshot(`${ROOT}docs/commands.md`);
});

test('the page of findings is current', async () => {
  const causes = commented('src/results/causes.ts', 'CAUSES');
  const reasons = commented('src/results/findings.ts', 'REASONS');
  expect([causes, reasons].map((members) => members.map(([key]) => key))).toEqual([CAUSES, REASONS].map(Object.keys));
  const ofLevel = (level) => reasons.filter(([key]) => REASONS[key] === level).sort();
  await expect(
    page(
      '# Causes, findings and alerts',
      "Generated from the code's definitions.",
      '## Why a satellite is not fixable',
      "The summary gives one of these as the `cause` of a satellite that is not [fixable](outputs.md#fixable-unchecked-and-float), and of hours that are withheld. `phasecomb explain` has the day's evidence.",
      table(
        ['Cause', 'What happened', 'What you can do'],
        causes.map(([key, advice]) => [code(key), sentence(CAUSES[key]), advice]),
      ),
      '## Warnings',
      "Whatever is left out, changed or doubted is one of the summary's `findings`. Warnings are also logged.",
      meanings('Reason', ofLevel('warning')),
      '## Notes',
      'These findings are logged only with `--verbose`.',
      meanings('Reason', ofLevel('note')),
      '## Alerts',
      '`phasecomb monitor` [raises these](operations.md#watching) from the published days.',
      meanings('Kind', commented('src/results/monitor.ts', 'AlertKind')),
    ),
  ).toMatchFileSnapshot(`${ROOT}docs/findings.md`);
});

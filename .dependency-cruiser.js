/**
 * From the top down. A part may import only from the rows below its own, so no two folders can form a cycle.
 * docs/architecture.md draws this.
 */
const LAYERS = [
  ['pipeline/cli/', 'pipeline/index'],
  ['pipeline/on-demand'],
  ['pipeline/tools/'],
  ['pipeline/service/', 'pipeline/study/', 'pipeline/stations/', 'pipeline/stream/'],
  ['pipeline/daily/'],
  ['pipeline/campaign/', 'pipeline/threads/'],
  ['pipeline/program', 'pipeline/task-options'],
  ['acquire', 'harmonize', 'combine', 'deliver', 'summarize', 'study', 'stations'].map((name) => `stages/${name}/`),
  ['stages/data/'],
  ['src/report/', 'src/simulation/'],
  ['src/stations/network/', 'src/stations/user-filter/', 'src/streams/combine/'],
  ['src/stations/static/'],
  ['src/stations/model/', 'src/streams/ssr/'],
  ['src/estimation/'],
  ['src/results/'],
  ['src/formats/', 'src/biases/', 'src/geometry/'],
  ['src/products/'],
  ['src/gnss/', 'src/transport/', 'src/storage/'],
  ['src/math/', 'src/limits'],
  ['src/errors', 'src/lazy'],
];

const anyOf = (parts) => `^(${parts.join('|')})`;
const rule = (name, from, to, scope) => ({ name, severity: 'error', from, to, scope });

export default {
  forbidden: [
    ...LAYERS.flatMap((row, i) =>
      row.map((part) =>
        rule(
          'imports-run-downward',
          { path: `^${part}` },
          { path: anyOf(LAYERS.slice(0, i + 1).flat()), pathNot: `^${part}` },
        ),
      ),
    ),
    rule('every-file-has-a-layer', { path: '^(pipeline|stages|src)/', pathNot: anyOf(LAYERS.flat()) }, {}),
    rule('no-stage-imports-another', { path: '^stages/' }, { path: '^stages/', pathNot: '^stages/data/' }),
    rule('no-cycle-of-files', {}, { circular: true }),
    rule('no-cycle-of-folders', { path: '^(pipeline|stages|src)/' }, { circular: true }, 'folder'),
    rule(
      'only-acquire-touches-the-outside',
      { path: '^(stages|src)/', pathNot: '^(stages/acquire|src/storage|src/transport)/' },
      {
        path: '^(src/(storage|transport)/|(node:)?(fs|net|tls|https?|child_process)(/|$))',
        dependencyTypesNot: ['type-only'],
      },
    ),
    rule('the-command-line-has-no-logic', { path: '^pipeline/cli/' }, { path: '^(stages/|pipeline/(daily|threads)/)' }),
  ],
  options: { tsPreCompilationDeps: true, doNotFollow: 'node_modules' },
};

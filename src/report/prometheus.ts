export type Sample = readonly [labels: Readonly<Record<string, string>>, value: number | undefined];

/** A gauge in Prometheus's text format. What was not measured has no sample. */
export const gaugeLines = (product: string, name: string, help: string, samples: readonly Sample[]): string[] => [
  `# HELP phasecomb_${name} ${help}`,
  `# TYPE phasecomb_${name} gauge`,
  ...samples.flatMap(([labels, value]) => {
    const pairs = Object.entries({ product, ...labels }).map(([key, text]) => `${key}=${JSON.stringify(text)}`);
    return value === undefined || Number.isNaN(value)
      ? []
      : [`phasecomb_${name}{${pairs.join()}} ${Number(value.toPrecision(12))}`];
  }),
];

/** Compact JSON with a key a line, so that a person still finds the first keys at the top. */
export function recordText(record: object): string {
  const entries = Object.entries(record).filter(([, value]) => value !== undefined);
  return `{\n${entries.map(([key, value]) => ` "${key}": ${JSON.stringify(value)}`).join(',\n')}\n}\n`;
}

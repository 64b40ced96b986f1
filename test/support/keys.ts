/** Every key of a JSON value, with the keys above it: `groups[].satellites[].status`. */
export function keyPaths(value, above = '') {
  if (Array.isArray(value)) return [...new Set(value.flatMap((item) => keyPaths(item, `${above}[]`)))];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) => [`${above}.${key}`, ...keyPaths(item, `${above}.${key}`)]);
}

export function lostKeys(released, present) {
  const kept = new Set(keyPaths(present));
  return keyPaths(released).filter((path) => !kept.has(path));
}

import { createRequire } from 'node:module';

/** Loads a package at its first use. Most runs never need these, and each costs 10 to 30 ms at the start. */
export const requirePackage: (name: string) => unknown = createRequire(import.meta.url);

import type { Satellite } from '../../gnss/satellites.js';

/** Something that the operator should know. The same text may come again at every epoch. */
export type Notice = (
  reason:
    | 'biases-unusable'
    | 'antenna-missing'
    | 'ephemeris-missing'
    | 'center-not-integer'
    | 'code-level-disputed'
    | 'orbit-rejected'
    | 'records-skipped'
    | 'no-svn'
    | 'center-copy',
  message: string,
  about?: { center?: string; satellite?: Satellite },
) => void;

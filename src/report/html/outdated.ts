import { markup } from './markup.js';

/** A day's report cannot be drawn again without its inputs, so it is told what has changed since. */
export function withLaterChange(report: string, revision: number, change: string): string {
  const note = markup`<p><b>Revision ${revision} is newer than this report:</b> ${change}. For midnight, see the summary.</p>`;
  return report.replace(/<\/h1>|$/, (end) => end + note.text);
}

import { type Report, type Finding, reportTogether } from '../../src/results/findings.js';
import type { Notice } from '../../src/streams/ssr/notices.js';

/** Gathers notices, and reports each once, with all of its satellites in one line. */
export function noticeBoard(report: Report): { notice: Notice; flush: () => void } {
  const seen = new Set<string>();
  const fresh: Finding[] = [];
  return {
    notice: (reason, message, about) => {
      const key = `${about?.center ?? ''} ${about?.satellite ?? ''} ${message}`;
      if (!seen.has(key)) fresh.push({ reason, message, ...about });
      seen.add(key);
    },
    flush: () => {
      for (const finding of fresh) if (!finding.satellite) report(finding);
      reportTogether(
        fresh.splice(0).filter(({ satellite }) => satellite),
        report,
      );
    },
  };
}

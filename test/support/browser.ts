import { execSync } from 'node:child_process';
import puppeteer from 'puppeteer-core';

export function launchBrowser() {
  const executablePath = execSync('command -v chromium').toString().trim();
  return puppeteer.launch({
    executablePath,
    pipe: true,
    args: [...(process.getuid?.() === 0 ? ['--no-sandbox'] : []), '--host-resolver-rules=MAP * ~NOTFOUND'],
  });
}

/** The plots' labels that are cut or overlap. */
export const labelFaults = (page) =>
  page.$$eval('.frame', (frames) =>
    frames.flatMap((frame) => {
      const outer = frame.getBoundingClientRect();
      const boxes = [...frame.querySelectorAll('text')].map((text) => [text.textContent, text.getBoundingClientRect()]);
      const overlap = (a, b) =>
        Math.min(
          Math.min(a.right, b.right) - Math.max(a.left, b.left),
          Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top),
        );
      return boxes.flatMap(([text, a], i) => [
        ...(a.left < outer.left - 1 || a.right > outer.right + 1 || a.top < outer.top - 1 || a.bottom > outer.bottom + 1
          ? [`${text} is cut`]
          : []),
        ...boxes.slice(i + 1).flatMap(([other, b]) => (overlap(a, b) > 1.5 ? `${text} meets ${other}` : [])),
      ]);
    }),
  );

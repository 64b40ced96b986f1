import { DAY_SECONDS, dayOfGpsWeek } from '../../gnss/time.js';
import { keep } from '../../limits.js';
import { vectorFrom } from '../../math/vector.js';
import type { FrameRotations } from '../../products/frame.js';
import type { Contents } from '../contents.js';
import { numbersOf, Scanner } from '../text/scanner.js';

export const FRAME_SUMMARY_TITLE = /^# IGS combination of daily AC SINEX solutions for week (\d+)/;

/** Centers differ from the IGS by a tenth of a milliarcsecond or two. */
const MAX_MILLIARCSECONDS = 10;

/**
 * Reads the rotations in the summary of the IGS's weekly SINEX combination. The file looks like YAML, but a YAML parser
 * takes its `R:[` for a part of the key, so the entries are found by their form.
 */
export function readFrameSummary(scanner: Scanner): Contents {
  const records: FrameRotations['records'] = [];
  const taken = new Set<string>();
  let week = NaN;
  let section = '';
  while (scanner.next()) {
    const text = scanner.text();
    week ||= Number(FRAME_SUMMARY_TITLE.exec(text)?.[1]);
    const key = /^(\w+):/.exec(text)?.[1];
    if (key && section === 'transfo') {
      if (!week) scanner.fail('malformed', 'its title names no GPS week');
      if (records.length === 0) scanner.fail('malformed', 'its section transfo has no readable rotation');
      return { frames: { day: dayOfGpsWeek(week, 0), records } };
    }
    section = key ?? section;
    if (section !== 'transfo' || key || /^\s*(#|-$)/.test(text)) continue;
    const [center, weekday, rotation] = [/\bac: *(\w{3})\b/, /\bday: *([0-6])\b/, /\bR: *\[([^\]]*)\]/].map(
      (field) => field.exec(text)?.[1],
    );
    const angles = numbersOf(rotation?.trim().split(/\s*,\s*/) ?? []);
    const start = Number(weekday) * DAY_SECONDS;
    const name = `${center?.toUpperCase() ?? ''} ${start}`;
    if (taken.has(name)) scanner.skip('center and day repeated');
    else if (
      center &&
      start >= 0 &&
      angles.length === 3 &&
      angles.every((angle) => Math.abs(angle) < MAX_MILLIARCSECONDS)
    ) {
      taken.add(name);
      keep(records, {
        center: center.toUpperCase(),
        start,
        end: start + DAY_SECONDS,
        microarcseconds: vectorFrom((axis) => 1000 * angles[axis]),
      });
    } else scanner.skip('unreadable center, day or rotation');
  }
  return scanner.cut('before the end of its section transfo');
}

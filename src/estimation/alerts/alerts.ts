import { groupsOf, type Alert, type DayDigest } from '../../results/monitor.js';
import { declineAlerts } from './declines.js';
import { centerAlerts, disputeAlerts, gapAlerts } from './recurrences.js';

/** The past against which a figure is tested. What has lasted longer is the new normal. */
const REFERENCE_DAYS = 180;

/** What is open on the last of these consecutive days. What concerns the whole service comes first, then center by center. */
export function alertsOf(days: readonly DayDigest[]): Alert[] {
  const recent = days.slice(-REFERENCE_DAYS);
  return [
    ...gapAlerts(days),
    ...centerAlerts(days),
    ...groupsOf(recent).flatMap((group) => [...declineAlerts(recent, group), ...disputeAlerts(days, group)]),
  ].sort(({ center: a = '' }, { center: b = '' }) => Number(a > b) - Number(a < b));
}

export interface DayStatus {
  day: string;
  /** `late`: no product. `degraded`: a center is missing. `damaged`: a file, or a claim of continuity, is not as published. */
  state: 'published' | 'degraded' | 'late' | 'damaged';
  frozen: boolean;
  revision?: number;
  created?: string;
  change?: string;
  fixable: number;
  continuous: number;
  missing: string[];
  /** Whether `publish.command` has yet to succeed for it. */
  unannounced: boolean;
  faults: string[];
}

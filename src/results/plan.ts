/** What a run would do with a day. */
export interface PlannedDay {
  day: string;
  status: 'combined' | 'realigned' | 'unchanged' | 'frozen' | 'kept' | 'failed';
  reasons: string[];
  /** What only the run can tell, and may give the day another status. Each begins with "whether". */
  unknown: string[];
}

import type { Snapshot } from '@weir/delta'

/** Event dates, both included. Null is no limit. */
export interface DateRange {
  from: string | null
  to: string | null
}

export function isInRange({ from, to }: DateRange, date: string): boolean {
  return date >= (from ?? date) && date <= (to ?? date)
}

/** The dates on which a table has rows, in order. */
export function datesOf(snapshot: Snapshot): string[] {
  return [...new Set(snapshot.files.flatMap((file) => file.partitionValues.event_date ?? []))].sort()
}

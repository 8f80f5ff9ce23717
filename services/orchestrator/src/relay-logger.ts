import type { Logger } from '@weir/runtime'
import { pino } from 'pino'

/** A logger whose messages go to a run's log. */
export function relayLogger(log: (line: string) => void): Logger {
  return pino({}, { write: (record) => log(String(JSON.parse(record).msg)) })
}

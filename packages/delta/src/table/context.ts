import { decodePath } from '../core/actions.ts'
import { LOG_FOLDER } from '../core/log-names.ts'
import type { Activity } from '../duck/activity.ts'
import type { Scratch } from '../duck/scratch.ts'
import { DeltaError } from '../errors.ts'
import type { LocalFiles } from '../store/local-files.ts'
import type { BytesWritten, Duck, Store } from '../types.ts'

/** What the operations on one table work with. */
export interface TableContext {
  path: string
  store: Store
  local: LocalFiles
  duck: Duck
  scratch: Scratch
  activity: Activity
  written: BytesWritten
}

export function logKey(context: TableContext, name: string): string {
  return `${context.path}/${LOG_FOLDER}/${name}`
}

export function dataKey(context: TableContext, file: { path: string }): string {
  if (/^(\/|[a-z][a-z0-9+.-]*:\/)/i.test(file.path)) {
    throw new DeltaError('UNSUPPORTED', `table ${context.path} names a file by an absolute path: ${file.path}`)
  }
  return `${context.path}/${decodePath(file.path)}`
}

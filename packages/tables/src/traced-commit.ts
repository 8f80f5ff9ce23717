import type { CommitResult, Table } from '@weir/delta'
import { inSpans, type Tracer } from '@weir/runtime'

/** Shows a commit, with the version that it made, in the traces of the events that it holds. */
export function tracedCommit(
  tracer: Tracer | undefined,
  traces: readonly string[],
  table: Table,
  commit: () => Promise<CommitResult>,
): Promise<CommitResult> {
  const span = { name: `commit ${table.path}`, kind: 'internal', attributes: { 'weir.table': table.path } } as const
  return inSpans(tracer, traces, span, async (results) => {
    const result = await commit()
    results['weir.outcome'] = result.kind
    if (result.kind === 'committed') results['weir.version'] = result.version
    return result
  })
}

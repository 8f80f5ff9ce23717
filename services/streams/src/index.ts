export { streamsBarrier, streamsGroups } from './barrier.ts'
export { rebuildWindows } from './rebuild.ts'
export { startStreams } from './service.ts'
export type { Tenant } from './tenant/declaration.ts'

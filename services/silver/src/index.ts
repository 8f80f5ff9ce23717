export { silverBarrier } from './barrier.ts'
export { type Conflict, orderConflicts } from './conflicts.ts'
export { beginReplay, type ReplayState, replayState } from './replay-plan.ts'
export { SILVER_GROUP, type SilverParts, startSilver } from './service.ts'

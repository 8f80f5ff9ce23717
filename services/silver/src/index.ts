export { silverBarrier } from './barrier.ts'
export { beginReplay, type ReplayState, replayState } from './replay-plan.ts'
export { SILVER_GROUP, type SilverParts, startSilver } from './service.ts'

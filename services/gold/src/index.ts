export { goldBarrier, goldReflects, importsOnHeldDates, lastReplayInGold } from './requests.ts'
export { createGoldTables, type GoldParts, startGold } from './service.ts'

export { goldBarrier, goldReflects } from './requests.ts'
export { createGoldTables, type GoldParts, startGold } from './service.ts'

export type { Letters, Retried, ScoredOrders, WindowTable } from './api.ts'
export type { Choices, Findings } from './import-api.ts'
export type { Importer, ImportTask, Platform } from './platform.ts'
export { startConsole } from './service.ts'

export { generateHistory, type HistoryOptions } from './history.ts'
export { generateLive, type LiveOptions } from './live.ts'
export { parseGenerated } from './parse.ts'
export type { GeneratedEvent } from './scene.ts'

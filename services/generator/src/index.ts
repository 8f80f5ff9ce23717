export { generateHistory } from './history.ts'
export { generateLive } from './live.ts'
export { parseGenerated } from './parse.ts'
export type { GeneratedEvent } from './scene.ts'

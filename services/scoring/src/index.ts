export { type ScoringParts, startScoring } from './service.ts'

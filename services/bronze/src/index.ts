export { BRONZE_GROUP, type BronzeParts, bronzeTopics, startBronze } from './service.ts'

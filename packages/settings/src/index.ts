export { parseSettings, readSettingsFile } from './file.ts'
export { lakeSettings, syncLakeSettings } from './lake-copy.ts'
export { type RebuildReason, type RebuildState, rebuildState } from './rebuild-state.ts'
export { storedSettings, storeSettings } from './store.ts'

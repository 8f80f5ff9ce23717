export { checkEvent } from './check-event.ts'
export { decodeDeadLetter, encodeDeadLetter } from './dead-letter.ts'
export {
  DEAD_LETTERS_TOPIC,
  DECISIONS_TOPIC,
  DeclarationError,
  defineStream,
  field,
  SCORES_TOPIC,
  type StreamDeclaration,
} from './define-stream.ts'
export { contentHash, eventTime, idOf, keyOf, payloadOf } from './event.ts'
export {
  type CurrencyTotal,
  IMPORT_ID_HEADER,
  IMPORT_ID_PATTERN,
  IMPORT_ID_RULE,
  IMPORTS_TOPIC,
  type ImportEvent,
  type ImportFinished,
  type ImportStarted,
  type ImportUndone,
  isImportId,
} from './imports.ts'
export { type ExactNumber, isExactNumber, isJsonObject, parseJson } from './json.ts'
export { endOfJsonValue, skipJsonSpace } from './json-pieces.ts'
export { packExtra, unpackExtra } from './lenient-fields.ts'
export { EVENT_LIMITS } from './limits.ts'
export { MONEY_PLACES, moneyToUnits, scaledText, unitsToMoney } from './numbers.ts'
export { fieldNamed, parseEvent } from './parse-event.ts'
export { readImportEvent } from './read-import-event.ts'
export { describeProblems } from './refusal.ts'
export {
  type AvroRecordSchema,
  avroColumnsOf,
  avroSchemaOf,
  EXTRA_FIELD,
  type JsonSchema,
  jsonSchemaOf,
} from './schemas.ts'
export { STREAMS, streamNamed } from './streams.ts'
export { foldName } from './text.ts'
export { dateIn, dateOf, formatTime, isTimeInRange, zonelessForm } from './time.ts'
export type * from './types.ts'
export { parseValue } from './values.ts'
export { inZone } from './zoneless.ts'
export { DAY_MS, isTimezone, wallToUtcMs, zoneOffsetMs } from './zones.ts'

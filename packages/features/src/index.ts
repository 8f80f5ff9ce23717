export * from './deprecated.ts'
export { addHistoryFeatures, type History, merchantFeaturesOn, withHistoryFeatures } from './enrich.ts'
export { enrichAll, type StreamEvent } from './enrich-all.ts'
export { blankEnriched, DERIVED_COLUMNS, ENRICHED_COLUMNS, type EnrichedOrder, featuresOf } from './enriched-order.ts'
export {
  type DeviceEvent,
  type DeviceUser,
  emptyHistory,
  type Payment,
  type Refund,
  type UserHistory,
} from './facts.ts'
export {
  BASE_FEATURES,
  FEATURE_DECLARATIONS,
  FEATURES,
  type FeatureName,
  type Features,
  MERCHANT_FEATURES,
  OWN_FEATURES,
} from './feature-list.ts'
export { HISTORY_FIELDS, hashText, KEYED_BY_HASH } from './history/columns.ts'
export { forgetSightings, storeSightings } from './history/device-users.ts'
export { loadEventsOfOrders, loadHistory, loadOrderEvents } from './history/load.ts'
export { addMerchantDays, loadMerchantDays, StoredMerchantDays } from './history/merchant-history.ts'
export { IN_USER_RANGE, type Ranges, rangeArrays, widen } from './history/order-ranges.ts'
export { isOrderStoredSql, loadStoredFeatures } from './history/stored-orders.ts'
export type { UnstoredOrder } from './history/user-history.ts'
export { entryOf } from './maps.ts'
export { MerchantDays, ORDERS as MERCHANT_ORDERS } from './merchant-days.ts'
export { type OrderEvents, outcomeOf, outcomeWithVerdicts } from './outcome.ts'
export { DAY, dayOf, FOREVER, WINDOW, WINDOW_DAYS } from './time.ts'
export { encodeVerdicts, firstDifference, verdictTimeline } from './verdicts.ts'

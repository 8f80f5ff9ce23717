/**
 * The fields that `history.<stream>` keeps of the streams around orders: those that features and the books read.
 * Silver writes these, and this package reads them.
 */
export const HISTORY_FIELDS = {
  payments: ['order_id', 'created_ts', 'payment_outcome', 'is_3ds_authenticated', 'payment_risk_score'],
  labels: ['order_id', 'created_ts', 'is_fraud'],
  refunds: [
    'order_id',
    'user_id',
    'created_ts',
    'amount',
    'currency',
    'kind',
    'is_fraud',
    'updated_ts',
    'status',
    'reason',
  ],
  fx_rates: ['date', 'base', 'quote', 'rate'],
  users: ['user_id', 'created_ts', 'signup_ts', 'risk_tier'],
  geo_events: ['user_id', 'created_ts', 'country', 'country_risk_score', 'is_high_risk_country'],
  devices: [
    'user_id',
    'device_id',
    'created_ts',
    'session_id',
    'device_type',
    'device_os',
    'vpn_detected',
    'proxy_detected',
    'tor_detected',
    'bot_detected',
    'bot_score',
  ],
} as const

/** Events of these streams have no id. Their `_key` is the hash of their content, stored as a uuid for its size. */
export const KEYED_BY_HASH: readonly string[] = ['labels', 'users', 'geo_events', 'devices']

/** A stored hash as hexadecimal text, without the hyphens that Postgres prints in a uuid. */
export const hashText = (column: string): string => `encode(uuid_send(${column}), 'hex')`

/** The select list of a history table. A caller that looks rows up by user can leave that column out. */
export function selectList(stream: keyof typeof HISTORY_FIELDS, without?: 'user_id'): string {
  const key = KEYED_BY_HASH.includes(stream) ? `${hashText('_key')} as _key` : '_key'
  return [key, ...HISTORY_FIELDS[stream].filter((name) => name !== without)].join(', ')
}

/**
 * What each consumer needs of the messages on a topic. `message` has only the fields that it reads.
 * - `given` is a request that must make the producer publish such a message.
 * - `outcome` is a query and its rows, which the consumer must arrive at from these messages alone.
 */
const AT = '2024-05-06T07:00:00Z'
const BEFORE = '2024-05-06T06:30:00Z'
const ORDER = { order_id: 'o1', user_id: 'ann', created_ts: AT, total_amount: 12.34, currency: 'EUR', session_id: 's1' }

const enriched = (columns) => ({
  lake: `select ${Object.keys(columns)} from silver.orders_enriched`,
  rows: [columns],
})

/** A commerce event, which users post as it should appear on its topic. */
const bySilver = (topic, message, columns) => ({
  consumer: 'silver',
  producer: 'ingest',
  topic,
  wire: 'avro',
  key: 'ann',
  message,
  given: { route: `/ingest-${topic.replace('_', '-')}`, body: message },
  outcome: enriched(columns),
})

const CLICK = { id: 7, type: 'view', event: { page: '/cart' } }
const TRIP = {
  trip_id: 't1',
  trip_start_timestamp: AT,
  fare: 8.75,
  tips: 1,
  trip_total: 9.75,
  pickup_community_area: 8,
}

export const NEEDS = [
  bySilver('orders', ORDER, { order_id: 'o1', total_amount: 12.34, hour_of_day: 7 }),
  bySilver(
    'payments',
    { order_id: 'o1', user_id: 'ann', created_ts: AT, payment_outcome: 'failed', payment_risk_score: 0.25 },
    { payment_outcome: 'failed', payment_risk_score: 0.25 },
  ),
  bySilver(
    'users',
    { user_id: 'ann', created_ts: BEFORE, signup_ts: '2024-05-01T00:00:00Z', risk_tier: 'high' },
    { account_age_days: 5, risk_tier_encoded: 2 },
  ),
  bySilver(
    'devices',
    { user_id: 'ann', device_id: 'd1', session_id: 's1', created_ts: BEFORE, vpn_detected: true },
    { vpn_detected: 1, device_count_30d: 1 },
  ),
  bySilver(
    'geo_events',
    { user_id: 'ann', country: 'FR', created_ts: BEFORE, country_risk_score: 0.5 },
    { country_risk_score: 0.5 },
  ),
  bySilver(
    'refunds',
    { refund_id: 'r1', user_id: 'ann', amount: 5, currency: 'EUR', created_ts: BEFORE, kind: 'chargeback' },
    { chargeback_count: 1 },
  ),
  bySilver('labels', { order_id: 'o1', user_id: 'ann', is_fraud: true, created_ts: AT }, { label: 1 }),
  {
    consumer: 'bronze',
    producer: 'ingest',
    topic: 'dead_letters',
    wire: 'json',
    message: {
      stream: 'orders',
      original: Buffer.from('{"order_id":"bad"}').toString('base64'),
      reason: 'any text',
      origin: 'any text',
      time: AT,
    },
    anyValue: ['reason', 'origin', 'time'],
    given: { route: '/ingest-orders', body: { order_id: 'bad' } },
    outcome: {
      lake: 'select stream, original from bronze.dead_letters',
      rows: [{ stream: 'orders', original: '{"order_id":"bad"}' }],
    },
  },
  {
    consumer: 'training',
    producer: 'scoring',
    topic: 'decisions',
    wire: 'json',
    message: { order_id: 'scored', features: { total_amount: 12.34, hour_of_day: 7 } },
    given: { service: 'scoring', route: '/score', body: { ...ORDER, order_id: 'scored' } },
    outcome: {
      lake: `select payload ->> 'order_id' as id, payload ->> '$.features.total_amount' as amount from bronze.decisions`,
      rows: [{ id: 'scored', amount: '12.34' }],
    },
  },
  {
    consumer: 'the windows',
    producer: 'ingest',
    topic: 'tenantstreamapp_ingestData',
    wire: 'json',
    message: TRIP,
    given: { route: '/ingest-taxi-trips', body: TRIP },
    outcome: {
      warehouse: 'select total_fare, tips_fare, total_trip_total from tenantstreamapp.sumfarewindow',
      rows: [{ total_fare: 8.75, tips_fare: 1, total_trip_total: 9.75 }],
    },
  },
  {
    consumer: 'click enrichment',
    producer: 'ingest',
    topic: 'acme.clickstream.raw.events',
    wire: 'json',
    message: CLICK,
    given: { route: '/collect', body: CLICK },
    outcome: { topic: 'acme.clickstream.latest.events', message: CLICK },
  },
  // The consumers of these two are users' own programs.
  {
    consumer: 'a reader of enriched clicks',
    producer: 'streams',
    topic: 'acme.clickstream.latest.events',
    wire: 'json',
    key: '7',
    message: { ...CLICK, correlation_id: 7, schema_id: 1, ingestion_timestamp: AT },
    anyValue: ['schema_id', 'ingestion_timestamp'],
  },
  {
    consumer: 'a reader of fares',
    producer: 'streams',
    topic: 'tenantstreamapp_sumFareWindowStream',
    wire: 'json',
    message: {
      window: { start: AT, end: '2024-05-06T07:00:05Z' },
      total_fare: 8.75,
      tips_fare: 1,
      total_trip_total: 9.75,
    },
  },
]

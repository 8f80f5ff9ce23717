/** Features of the order itself, its time and its first payment. */
export const OWN_FEATURES = [
  'total_amount',
  'payment_risk_score',
  'is_3ds_authenticated',
  'hour_of_day',
  'day_of_week',
  'is_weekend',
] as const

/** Base features that come from the user's history. They are null for a guest. */
const USER_FEATURES = [
  'velocity_1h',
  'velocity_24h',
  'velocity_7d',
  'amount_vs_user_avg',
  'amount_vs_user_p95',
  'account_age_days',
  'risk_tier_encoded',
  'chargeback_count',
  'chargeback_rate',
  'refund_count_30d',
  'fraud_refund_count',
  'vpn_detected',
  'proxy_detected',
  'tor_detected',
  'bot_detected',
  'device_count_30d',
  'geo_mismatch',
  'is_high_risk_country',
  'country_risk_score',
] as const

/** The order against those of the user's orders whose verdicts are known. */
const VERDICT_FEATURES = [
  'amount_vs_good_avg',
  'amount_vs_good_max',
  'recent_max_vs_good_avg',
  'user_frauds_30d',
] as const

const MERCHANT_FEATURES = [
  'merchant_orders_1d',
  'merchant_orders_7d',
  'merchant_orders_30d',
  'merchant_frauds_30d',
  'merchant_fraud_rate_7d',
  'merchant_fraud_rate_30d',
  'merchant_latest_verdict',
  'merchant_days_since_first_fraud',
  'merchant_days_since_fraud',
  'merchant_days_since_good',
] as const

const DEVICE_FEATURES = ['device_user_count'] as const

export const BASE_FEATURES = [...OWN_FEATURES, ...USER_FEATURES] as const
export const FEATURES = [...BASE_FEATURES, ...VERDICT_FEATURES, ...MERCHANT_FEATURES, ...DEVICE_FEATURES] as const

export type FeatureName = (typeof FEATURES)[number]
export type Features = Record<FeatureName, number | null>

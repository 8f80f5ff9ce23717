import { delimiter, resolve } from 'node:path'
import { type ApiKey, readApiKeys, readOwnKey } from './http/keys.ts'
import { type KafkaConfig, readKafkaConfig, readKafkaPrefix } from './kafka-config.ts'
import { type Certificates, type Credentials, type Environment, Variables } from './variables.ts'

const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'] as const

/** Every setting. Where the database, Kafka, registry or lake is not set, Weir uses its embedded one. */
export interface Config {
  databaseUrl?: string
  kafka?: KafkaConfig
  /** Before the names of topics, groups and subjects. */
  kafkaPrefix?: string
  schemaRegistryUrl?: string
  /** How the subjects of Weir's own schemas are named. */
  subjectStrategy?: 'topic' | 'topic-record'
  schemaRegistryAccess: { credentials?: Credentials; tls?: Certificates }
  lakeUrl?: string
  s3Endpoint?: string
  /** The addresses of these services, for when commands and other services cannot discover them. */
  serviceUrls: Record<string, string | undefined>
  host: string
  allowOpenAccess: boolean
  allowedHosts: string[]
  /** The keys that this process accepts. */
  apiKeys: ApiKey[]
  /** The key that this process sends. Read it through `keyFor`. */
  apiKey?: string
  ingestRateMax?: number
  logLevel: string
  logFormat?: 'json' | 'text'
  logRetentionDays?: number
  skipExpired: boolean
  lakeMemoryMb?: number
  /** Under `weir up`. */
  silverThreads?: number
  labelDelayDays: number
  scoreTimeoutMs?: number
  smoteRatio?: number
  tenantFiles: string[]
  /** The business's settings. */
  settingsFile?: string
  /** JSON text. */
  expectations?: string
  batchScoring: boolean
  /** Whether a vendor's test-mode rows are booked. */
  bookTestEvents?: boolean
  alertmanagerUrl?: string
  readerPassword?: string
}

function lakeUrl(read: Variables): string | undefined {
  const text = read.text('LAKE_URL')
  return text?.includes('://') ? read.url('LAKE_URL', 's3', 's3a', 'file') : text && resolve(text)
}

function allowedHosts(read: Variables): string[] {
  const names = read.text('WEIR_ALLOWED_HOSTS')?.split(/\s*,\s*/) ?? []
  if (names.every((name) => /^[\w.-]+$/.test(name))) return names
  return read.refuse('WEIR_ALLOWED_HOSTS', 'host names without a scheme or port, separated by commas')
}

/** The settings in an environment. A bad value is a `UserError` that names its variable. */
export function readConfig(env: Environment): Config {
  const read = new Variables(env)
  const webUrl = (name: string): string | undefined => read.url(name, 'http', 'https')
  const settingsFile = read.text('WEIR_CONFIG')
  return {
    databaseUrl: read.url('DATABASE_URL', 'postgres', 'postgresql'),
    kafka: readKafkaConfig(read),
    kafkaPrefix: readKafkaPrefix(read),
    subjectStrategy: read.choice('SCHEMA_REGISTRY_SUBJECT_STRATEGY', ['topic', 'topic-record']),
    schemaRegistryUrl: webUrl('SCHEMA_REGISTRY_URL'),
    schemaRegistryAccess: {
      credentials: read.credentials('SCHEMA_REGISTRY'),
      tls: read.certificates('SCHEMA_REGISTRY'),
    },
    lakeUrl: lakeUrl(read),
    s3Endpoint: webUrl('S3_ENDPOINT'),
    serviceUrls: {
      ingest: webUrl('WEIR_INGEST_URL'),
      scoring: webUrl('WEIR_SCORING_URL'),
      orchestrator: webUrl('WEIR_ORCHESTRATOR_URL'),
    },
    host: read.text('WEIR_HOST') ?? '127.0.0.1',
    allowOpenAccess: read.flag('WEIR_ALLOW_OPEN_ACCESS') ?? false,
    allowedHosts: allowedHosts(read),
    apiKeys: readApiKeys(read),
    apiKey: readOwnKey(read),
    ingestRateMax: read.number('WEIR_INGEST_RATE', 1, 1e9),
    logLevel: read.choice('WEIR_LOG_LEVEL', LOG_LEVELS) ?? 'info',
    logFormat: read.choice('WEIR_LOG_FORMAT', ['json', 'text']),
    logRetentionDays: read.number('WEIR_EVENT_RETENTION_DAYS', 0, 36_500),
    skipExpired: read.flag('WEIR_SKIP_EXPIRED') ?? false,
    lakeMemoryMb: read.number('WEIR_LAKE_MEMORY_MB', 64, 16_777_216, 'whole number'),
    silverThreads: read.number('WEIR_SILVER_THREADS', 1, 12, 'whole number'),
    labelDelayDays: read.number('WEIR_LABEL_DELAY_DAYS', 0, 3_650) ?? 7,
    scoreTimeoutMs: read.number('WEIR_SCORE_TIMEOUT_MS', 1, 60_000, 'whole number'),
    smoteRatio: read.number('WEIR_SMOTE_RATIO', 0, 1),
    expectations: read.file('WEIR_EXPECTATIONS_FILE'),
    batchScoring: read.flag('WEIR_BATCH_SCORING') ?? false,
    bookTestEvents: read.flag('WEIR_BOOK_TEST_EVENTS'),
    alertmanagerUrl: webUrl('ALERTMANAGER_URL'),
    readerPassword: read.secret('WEIR_READER_PASSWORD'),
    settingsFile: settingsFile && resolve(settingsFile),
    tenantFiles: (read.text('WEIR_TENANTS')?.split(delimiter) ?? []).filter(Boolean).map((file) => resolve(file)),
  }
}

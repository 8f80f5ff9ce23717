import type { ConnectionOptions } from 'node:tls'
import type { EventLog, LogOptions } from '../types.ts'

export interface KafkaOptions extends LogOptions {
  /** As `host:port`. */
  brokers: string[]
  clientId?: string
  /** For the topics that Weir creates. The broker's default unless given. */
  replicationFactor?: number
  ssl?: boolean | ConnectionOptions
  sasl?: { mechanism: 'plain' | 'scram-sha-256' | 'scram-sha-512'; username: string; password: string }
}

/** The log on Apache Kafka. kafkajs is loaded only now, and connects on first use. */
export async function openKafkaLog(options: KafkaOptions): Promise<EventLog> {
  const { kafkaLog } = await import('./log.ts')
  return kafkaLog(options)
}

import type { DashboardBuilder } from '@grafana/grafana-foundation-sdk/dashboard'
import { board, colours, figure, lines, linesUnder, trouble } from './panels.ts'
import { by, percentile, promql, rate, rateBy } from './queries.ts'

/** Bronze reads every topic that takes events, so what it reads is what came in. */
const RECORDS = 'weir_sink_records_total{sink="bronze"}'
const BYTES = 'weir_sink_bytes_total{sink="bronze"}'
const OWN_TOPICS = '{topic!~"_.*"}'
const KEPT = `kafka_topic_partition_current_offset${OWN_TOPICS} - kafka_topic_partition_oldest_offset`
const MEAN_BYTES = `sum by (topic) (${BYTES}) / (sum by (topic) (${RECORDS}) > 0)`
const GROUP_LAG = 'kafka_consumergroup_lag{consumergroup!~".*[.](cursors|overruns)"}'

export const pipeline: DashboardBuilder = board('pipeline', 'Pipeline and Kafka', '1h', [
  [figure('Ready copies', 'none', by('sum', 'service', 'weir_service_ready')).thresholds(colours('red', [1, 'green']))],
  'Ingest',
  [
    lines('Events accepted', 'cps', rateBy('stream', 'weir_ingest_accepted_total')),
    lines(
      'Time to reply',
      's',
      ...[50, 99].map((percent) => percentile(percent, 'weir_ingest_request_duration_seconds_bucket')),
    ),
    lines('Memory held for requests', 'bytes', by('sum', 'instance', 'weir_ingest_held_bytes')),
  ],
  'Workers',
  [
    lines('Throughput', 'cps', rateBy('sink', 'weir_sink_records_total')),
    linesUnder(10_000, 'Lag', 'short', promql('weir:consumer_lag:records', '{{sink}}')),
    lines('Freshness', 's', percentile(99, 'weir_sink_freshness_seconds_bucket', 'sink')),
  ],
  [
    lines(
      'Batch time',
      's',
      percentile(95, 'weir_sink_batch_seconds_bucket', 'sink'),
      percentile(95, 'weir_silver_commit_seconds_bucket', 'service'),
      percentile(95, 'weir_gold_pass_duration_seconds_bucket', 'service, part'),
    ).description('Silver has two lines: its batch in Postgres, and its commit to the lake.'),
    lines('Batches that did not land', 'cps', rateBy('sink, outcome', 'weir_sink_batches_total{outcome!="written"}')),
    lines('Lake writes by worker', 'Bps', rateBy('service', 'weir_lake_written_bytes_total')),
  ],
  [
    lines(
      'Oldest change not yet in the lake',
      's',
      by('max', 'service', 'weir_silver_outbox_age_seconds'),
      by('min', 'service, part', 'weir_gold_behind_seconds'),
    ),
    lines('Gold passes', 'cps', rateBy('part', 'weir_gold_pass_duration_seconds_count')),
    lines('Commits of silver that gold lacks', 'short', by('min', 'part', 'weir_gold_lag_commits')),
  ],
  [
    lines('Keys whose rows silver has yet to derive', 'short', by('max', 'work', 'weir_silver_marks')),
    lines('Oldest of those keys', 's', by('max', 'work', 'weir_silver_marks_age_seconds')),
  ],
  'Topics',
  [
    lines('Messages read by topic', 'cps', rateBy('topic', RECORDS)),
    lines('Bytes read by topic', 'Bps', rateBy('topic', BYTES)),
  ],
  'Kafka',
  [
    figure('Brokers', 'none', promql('max(kafka_brokers)')),
    figure('Partitions', 'none', promql(`sum(kafka_topic_partitions${OWN_TOPICS})`)),
    trouble('Under-replicated partitions', promql('sum(kafka_topic_partition_under_replicated_partition)')),
  ],
  [
    lines('Messages written by topic', 'cps', rateBy('topic', `kafka_topic_partition_current_offset${OWN_TOPICS}`)),
    lines('Lag by consumer group', 'short', by('sum', 'consumergroup', `clamp_min(${GROUP_LAG}, 0)`)),
  ],
  [
    lines('Log size in messages', 'short', by('sum', 'topic', KEPT)),
    lines(
      'Log size in bytes, estimated',
      'bytes',
      promql(`sum by (topic) (${KEPT}) * (${MEAN_BYTES})`, '{{topic}}'),
    ).description('Messages kept, times the mean size of their values. It leaves out keys, compression and replicas.'),
  ],
  'Resources',
  [
    lines(
      'Cores used by Weir',
      'none',
      by('max', 'process', rate('process_cpu_seconds_total{job="weir"}')),
    ).description('Of several copies, the busiest.'),
    lines(
      'Memory used by Weir',
      'bytes',
      by('max', 'process', 'process_resident_memory_bytes{job="weir"}'),
    ).description('Of several copies, the largest.'),
  ],
  [
    lines('Container cores', 'none', rateBy('container', 'container_cpu_usage_seconds_total')),
    lines('Container memory', 'bytes', by('sum', 'container', 'container_memory_working_set_bytes')),
    lines('Container traffic received', 'Bps', rateBy('container', 'container_network_receive_bytes_total')),
  ],
  [
    lines('Postgres connections', 'short', by('sum', 'state', 'pg_stat_activity_count')),
    lines('Postgres size', 'bytes', by('max', 'datname', 'pg_database_size_bytes{datname!~"template.*"}')),
  ],
])

rule_files: [../rules/*.yml]
evaluation_interval: 1m
group_eval_order: [weir-levels, weir-level-alerts, weir-service-alerts]

tests:
  - name: a service that is unready or has vanished is down
    interval: 1m
    input_series:
      - series: weir_service_ready{service="ingest", instance="a"}
        values: 1x1 0x10
      - series: weir_service_ready{service="gold", instance="a"}
        values: 1x1 stale
      - series: weir_service_ready{service="scoring", instance="a"}
        values: 1x10
      - series: weir_service_ready{service="bronze", instance="a"}
        values: 1x10
      - series: weir_service_ready{service="silver", instance="a"}
        values: 1x10
      - series: weir_service_ready{service="streams", instance="a"}
        values: 1x10
      - series: weir_service_ready{service="orchestrator", instance="a"}
        values: 1x10
    promql_expr_test:
      - eval_time: 1m
        expr: count by (severity, component) (ALERTS{alertname="ServiceDown", alertstate="firing"})
        exp_samples: []
      - eval_time: 4m
        expr: count by (severity, component) (ALERTS{alertname="ServiceDown", alertstate="firing"})
        exp_samples:
          - { labels: '{severity="critical", component="ingest"}', value: 1 }
      - eval_time: 8m
        expr: count by (severity, component) (ALERTS{alertname="ServiceDown", alertstate="firing"})
        exp_samples:
          - { labels: '{severity="critical", component="ingest"}', value: 1 }
          - { labels: '{severity="warning", component="gold"}', value: 1 }

  - name: one ready copy is enough
    interval: 1m
    input_series:
      - series: weir_service_ready{service="ingest", instance="a"}
        values: 1x10
      - series: weir_service_ready{service="scoring", instance="a"}
        values: 1x10
      - series: weir_service_ready{service="bronze", instance="a"}
        values: 1x10
      - series: weir_service_ready{service="silver", instance="a"}
        values: 1x10
      - series: weir_service_ready{service="gold", instance="a"}
        values: 1x10
      - series: weir_service_ready{service="streams", instance="a"}
        values: 1x10
      - series: weir_service_ready{service="orchestrator", instance="a"}
        values: 1x10
      - series: weir_service_ready{service="bronze", instance="b"}
        values: 0x10
    promql_expr_test:
      - eval_time: 10m
        expr: count by (severity, component) (ALERTS{alertname="ServiceDown", alertstate="firing"})
        exp_samples: []

  - name: a worker that fails every batch is stuck, however small its lag
    interval: 1m
    input_series:
      - series: weir_sink_lag_records{sink="bronze", topic="orders", instance="a"}
        values: 3x15
      - series: weir_sink_batches_total{sink="bronze", outcome="written"}
        values: 7x15
      - series: weir_sink_batches_total{sink="bronze", outcome="failed"}
        values: 0+12x15
    promql_expr_test:
      - eval_time: 12m
        expr: count by (severity, component) (ALERTS{alertname="ConsumerStuck", alertstate="firing"})
        exp_samples:
          - { labels: '{severity="critical", component="bronze"}', value: 1 }

  - name: a worker that is writing, or has nothing to read, is not
    interval: 1m
    input_series:
      - series: weir_sink_lag_records{sink="bronze", topic="orders", instance="a"}
        values: 3x15
      - series: weir_sink_batches_total{sink="bronze", outcome="written"}
        values: 0+1x15
      - series: weir_sink_lag_records{sink="silver", topic="orders", instance="a"}
        values: 0x15
      - series: weir_sink_batches_total{sink="silver", outcome="written"}
        values: 7x15
    promql_expr_test:
      - eval_time: 15m
        expr: count by (severity, component) (ALERTS{alertname="ConsumerStuck", alertstate="firing"})
        exp_samples: []

  - name: silver and gold fall behind
    interval: 1m
    input_series:
      - series: weir_silver_outbox_age_seconds{service="silver"}
        values: 0+60x20
      - series: weir_gold_behind_seconds{service="gold", part="dates", instance="a"}
        values: 0+60x20
    promql_expr_test:
      - eval_time: 17m
        expr: count by (severity, component) (ALERTS{alertname="TablesBehind", alertstate="firing"})
        exp_samples:
          - { labels: '{severity="warning", component="silver"}', value: 1 }
          - { labels: '{severity="warning", component="gold"}', value: 1 }

  - name: marks of on-time events may wait for minutes, and those of a fan-out for an hour
    interval: 1m
    input_series:
      - series: weir_silver_marks_age_seconds{service="silver", work="on time"}
        values: 0+60x15 0x55
      - series: weir_silver_marks_age_seconds{service="silver", work="fan-out"}
        values: 0+60x70
    promql_expr_test:
      - eval_time: 12m
        expr: count by (component) (ALERTS{alertname="TablesBehind", alertstate="firing"})
        exp_samples: [{ labels: '{component="silver"}', value: 1 }]
      - eval_time: 50m
        expr: count by (component) (ALERTS{alertname="TablesBehind", alertstate="firing"})
        exp_samples: []
      - eval_time: 68m
        expr: count by (component) (ALERTS{alertname="TablesBehind", alertstate="firing"})
        exp_samples: [{ labels: '{component="silver"}', value: 1 }]

  - name: silver's usual delay, and a copy of gold that never gets a turn, are not behind
    interval: 1m
    input_series:
      - series: weir_silver_outbox_age_seconds{service="silver"}
        values: 0+60x10 0+60x10
      - series: weir_gold_behind_seconds{service="gold", part="dates", instance="a"}
        values: 0+60x15
      - series: weir_gold_behind_seconds{service="gold", part="dates", instance="b"}
        values: 2x15
    promql_expr_test:
      - eval_time: 15m
        expr: count by (severity, component) (ALERTS{alertname="TablesBehind", alertstate="firing"})
        exp_samples: []

  - name: a date is held, then released
    interval: 1m
    input_series:
      - series: weir_gold_held_dates
        values: 2x7 0x3
    promql_expr_test:
      - eval_time: 6m
        expr: count by (severity, component) (ALERTS{alertname="DatesHeld", alertstate="firing"})
        exp_samples:
          - { labels: '{severity="warning", component="gold"}', value: 1 }
      - eval_time: 9m
        expr: count by (severity, component) (ALERTS{alertname="DatesHeld", alertstate="firing"})
        exp_samples: []

  - name: an expectation fails, then passes
    interval: 1m
    input_series:
      - series: weir_quality_expectation_failed{table="bronze.orders", expectation="fresh", severity="error"}
        values: 1x7 0x3
    promql_expr_test:
      - eval_time: 6m
        expr: count by (severity, component) (ALERTS{alertname="ExpectationFailed", alertstate="firing"})
        exp_samples:
          - { labels: '{severity="warning", component="quality"}', value: 1 }
      - eval_time: 9m
        expr: count by (severity, component) (ALERTS{alertname="ExpectationFailed", alertstate="firing"})
        exp_samples: []

  - name: a failed job has the component that its runs silence
    interval: 1m
    input_series:
      - series: weir_job_last_run_failed{job_name="bronze_ingestion"}
        values: 1x7 0x3
      - series: weir_job_last_run_failed{job_name="silver_transformations"}
        values: 1x7 0x3
      - series: weir_job_last_run_failed{job_name="gold_aggregations"}
        values: 1x7 0x3
      - series: weir_job_last_run_failed{job_name="dbt_transformations"}
        values: 1x7 0x3
      - series: weir_job_last_run_failed{job_name="data_quality"}
        values: 1x7 0x3
      - series: weir_job_last_run_failed{job_name="ml_fraud_training"}
        values: 1x7 0x3
      - series: weir_job_last_run_failed{job_name="lake_maintenance"}
        values: 1x7 0x3
    promql_expr_test:
      - eval_time: 6m
        expr: count by (severity, component) (ALERTS{alertname="JobFailed", alertstate="firing"})
        exp_samples:
          - { labels: '{severity="warning", component="bronze"}', value: 1 }
          - { labels: '{severity="warning", component="silver"}', value: 1 }
          - { labels: '{severity="warning", component="gold"}', value: 1 }
          - { labels: '{severity="warning", component="dbt"}', value: 1 }
          - { labels: '{severity="warning", component="quality"}', value: 1 }
          - { labels: '{severity="warning", component="model"}', value: 1 }
          - { labels: '{severity="warning", component="lake"}', value: 1 }
      - eval_time: 9m
        expr: count by (severity, component) (ALERTS{alertname="JobFailed", alertstate="firing"})
        exp_samples: []

  - name: a model cannot be loaded, then can
    interval: 1m
    input_series:
      - series: weir_model_stale
        values: 1x12 0x3
    promql_expr_test:
      - eval_time: 11m
        expr: count by (severity, component) (ALERTS{alertname="ModelStale", alertstate="firing"})
        exp_samples:
          - { labels: '{severity="warning", component="model"}', value: 1 }
      - eval_time: 14m
        expr: count by (severity, component) (ALERTS{alertname="ModelStale", alertstate="firing"})
        exp_samples: []

  - name: a tenth of scores lack history
    interval: 1m
    input_series:
      - series: weir_scoring_request_duration_seconds_count{route="/score"}
        values: 0+100x10
      - series: weir_score_degraded_total
        values: 0+10x10
    promql_expr_test:
      - eval_time: 10m
        expr: count by (severity, component) (ALERTS{alertname="ScoringWithoutHistory", alertstate="firing"})
        exp_samples:
          - { labels: '{severity="warning", component="scoring"}', value: 1 }

  - name: one in a hundred is quiet
    interval: 1m
    input_series:
      - series: weir_scoring_request_duration_seconds_count{route="/score"}
        values: 0+100x10
      - series: weir_score_degraded_total
        values: 0+1x10
    promql_expr_test:
      - eval_time: 10m
        expr: count by (severity, component) (ALERTS{alertname="ScoringWithoutHistory", alertstate="firing"})
        exp_samples: []

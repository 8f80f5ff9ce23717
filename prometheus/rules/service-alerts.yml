groups:
  - name: weir-service-alerts
    rules:
      # A stopped container leaves DNS and so has no `up` of 0. These name what must be there.
      - alert: ServiceDown
        expr: |
          absent(weir:service_copies:ready{service="ingest"})
          or absent(weir:service_copies:ready{service="scoring"})
          or absent(weir:service_copies:ready{service="bronze"})
        for: 1m
        labels: { severity: critical, component: '{{ $labels.service }}' }
        annotations: &service-down
          summary: No copy of {{ $labels.service }} is ready
          description: '{{ $labels.service }} is stopped, cannot be scraped, or says that it cannot work.'
          remediation: '`weir status` gives the cause. Start the service, or the part that it cannot reach.'
          dashboard_link: http://localhost:3000/d/weir-pipeline
          runbook_link: http://localhost:9090/user/runbooks/service-down.md
      - alert: ServiceDown
        expr: |
          absent(weir:service_copies:ready{service="silver"})
          or absent(weir:service_copies:ready{service="gold"})
          or absent(weir:service_copies:ready{service="streams"})
          or absent(weir:service_copies:ready{service="orchestrator"})
        for: 5m
        labels: { severity: warning, component: '{{ $labels.service }}' }
        annotations: *service-down

      # A worker that writes nothing has no slow records to count, and on a quiet day no great lag either.
      - alert: ConsumerStuck
        expr: |
          min_over_time(weir:consumer_lag:records[5m]) > 0
          and on (sink) sum by (sink) (increase(weir_sink_batches_total{outcome="written"}[5m])) == 0
        for: 5m
        labels: { severity: critical, component: '{{ $labels.component }}' }
        annotations:
          summary: '{{ $labels.sink }} has stopped writing'
          description: '{{ $labels.sink }} has had records to read for 10 minutes and has written none.'
          remediation: '`weir status` gives the worker''s error. Do not move its offsets.'
          dashboard_link: http://localhost:3000/d/weir-pipeline
          runbook_link: http://localhost:9090/user/runbooks/consumer-stuck.md

      # Silver's rows wait up to ten minutes by design, and a large commit can take one more.
      - alert: TablesBehind
        expr: |
          max by (service) (weir_silver_outbox_age_seconds) > 660
          or max by (service) (weir_silver_marks_age_seconds{work="on time"}) > 360
          or max by (service) (weir_silver_marks_age_seconds{work="fan-out"}) > 3600
          or max by (service) (min by (service, part) (weir_gold_behind_seconds)) > 300
        for: 5m
        labels: { severity: warning, component: '{{ $labels.service }}' }
        annotations:
          summary: The {{ $labels.service }} tables are out of date
          description: >-
            A change has waited {{ $value | humanizeDuration }} to reach {{ $labels.service }} in the lake.
          remediation: '`weir wait --timeout 10` names what is behind. Check that the lake can be written.'
          dashboard_link: http://localhost:3000/d/weir-pipeline
          runbook_link: http://localhost:9090/user/runbooks/tables-behind.md

      - alert: DatesHeld
        expr: max(weir_gold_held_dates) > 0
        for: 5m
        labels: { severity: warning, component: gold }
        annotations:
          summary: The quality gate is holding dates back
          description: Gold shows its last good figures for {{ $value }} date(s).
          remediation: Send a corrected event, or change the expectation and restart gold.
          dashboard_link: http://localhost:3000/d/weir-jobs
          runbook_link: http://localhost:9090/user/runbooks/dates-held.md

      - alert: ExpectationFailed
        expr: max by (table, expectation) (weir_quality_expectation_failed) == 1
        for: 5m
        labels: { severity: warning, component: quality }
        annotations:
          summary: '{{ $labels.table }} fails an expectation'
          description: The latest quality run found that "{{ $labels.expectation }}" does not hold.
          remediation: Read the detail in validation_results, fix the cause, then run `weir run data_quality`.
          dashboard_link: http://localhost:3000/d/weir-jobs
          runbook_link: http://localhost:9090/user/runbooks/expectation-failed.md

      - alert: JobFailed
        expr: max by (job_name) (weir_job_last_run_failed) == 1
        for: 5m
        labels:
          severity: warning
          component: >-
            {{ if match "^(ml|batch)_" $labels.job_name }}model
            {{- else if eq $labels.job_name "data_quality" }}quality
            {{- else }}{{ reReplaceAll "_.*" "" $labels.job_name }}{{ end }}
        annotations:
          summary: '{{ $labels.job_name }} has failed'
          description: Its newest run has no attempt left, and the jobs that come after it do not run.
          remediation: Read the run's log, fix the cause, then run `weir run {{ $labels.job_name }}`.
          dashboard_link: http://localhost:3000/d/weir-jobs
          runbook_link: http://localhost:9090/user/runbooks/job-failed.md

      - alert: ModelStale
        expr: max(weir_model_stale) == 1
        for: 10m
        labels: { severity: warning, component: model }
        annotations:
          summary: Scoring cannot load the latest model
          description: An earlier model goes on serving.
          remediation: GET /model gives the cause. Restore the lake, or choose a model with `weir model use`.
          dashboard_link: http://localhost:3000/d/weir-scoring
          runbook_link: http://localhost:9090/user/runbooks/model-stale.md

      - alert: ScoringWithoutHistory
        expr: |
          sum(rate(weir_score_degraded_total[5m]))
          / sum(rate(weir_scoring_request_duration_seconds_count{route="/score"}[5m])) > 0.05
        for: 5m
        labels: { severity: warning, component: scoring }
        annotations:
          summary: '/score is answering without history'
          description: >-
            {{ $value | humanizePercentage }} of orders are scored as if nothing were known of their users.
          remediation: Check that Postgres is up and has connections to spare.
          dashboard_link: http://localhost:3000/d/weir-scoring
          runbook_link: http://localhost:9090/user/runbooks/scoring-without-history.md

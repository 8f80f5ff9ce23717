# For `weir up` on its default ports: prometheus --config.file=prometheus/embedded.yml
global:
  scrape_interval: 15s
  evaluation_interval: 30s

rule_files: [rules/*.yml]

scrape_configs:
  - job_name: weir
    static_configs:
      - targets: [127.0.0.1:8000, 127.0.0.1:8001, 127.0.0.1:8002]
        # The three ports are one process.
        labels: { process: up }

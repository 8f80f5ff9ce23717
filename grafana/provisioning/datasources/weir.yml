apiVersion: 1

datasources:
  - name: Prometheus
    uid: weir-prometheus
    type: prometheus
    access: proxy
    url: http://prometheus:9090
    isDefault: true
    jsonData:
      timeInterval: 15s

  # The role can read silver, gold, the marts, quality results and the window tables, and write nothing.
  - name: Warehouse
    uid: weir-warehouse
    type: grafana-postgresql-datasource
    url: postgres:5432
    user: weir_reader
    secureJsonData:
      password: $WEIR_READER_PASSWORD
    jsonData:
      database: weir
      sslmode: disable
      postgresVersion: 1500
      maxOpenConns: 8

  - name: Traces
    uid: weir-traces
    type: jaeger
    access: proxy
    url: http://jaeger:16686

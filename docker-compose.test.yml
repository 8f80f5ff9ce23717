# The servers that the tests need. The test kit starts them one at a time, on free ports, where a Docker engine answers.
name: weir-test

services:
  kafka:
    image: apache/kafka:4.3.2
    ports: ["127.0.0.1:${WEIR_TEST_PORT:-9092}:9092"]
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,INTERNAL://:9094,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://127.0.0.1:${WEIR_TEST_PORT:-9092},INTERNAL://localhost:9094
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: PLAINTEXT:PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INTERNAL
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
      KAFKA_GROUP_MIN_SESSION_TIMEOUT_MS: "1000"
      KAFKA_OFFSETS_TOPIC_NUM_PARTITIONS: "1"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_NUM_PARTITIONS: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_HEAP_OPTS: -Xmx512m

  s3:
    image: pgsty/silo:RELEASE.2026-10-26T00-00-00Z
    command: [server, /data]
    ports: ["127.0.0.1:${WEIR_TEST_PORT:-9000}:9000"]
    environment:
      MINIO_ROOT_USER: weir-test
      MINIO_ROOT_PASSWORD: weir-test-secret
      MINIO_UPDATE: "off"

  postgres:
    image: postgres:18.7-alpine
    command: [postgres, -c, max_connections=200]
    ports: ["127.0.0.1:${WEIR_TEST_PORT:-5432}:5432"]
    environment:
      POSTGRES_USER: weir
      POSTGRES_PASSWORD: weir-test-secret
      POSTGRES_DB: weir
      POSTGRES_INITDB_ARGS: --locale=C --encoding=UTF8

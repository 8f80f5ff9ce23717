"""Kafka records as bronze rows."""

import json
from typing import Any

from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.avro.functions import from_avro

FRAME_BYTES = 5


def read_topics(spark: SparkSession, brokers: str, topics: list[str]) -> DataFrame:
    options = {"kafka.bootstrap.servers": brokers, "subscribe": ",".join(topics), "startingOffsets": "earliest"}
    return spark.readStream.format("kafka").options(**options).option("kafka.max.poll.records", 10_000).load()


def event_of(schema: dict[str, Any]) -> Column:
    return from_avro(F.expr(f"substring(value, {FRAME_BYTES + 1})"), json.dumps(schema))


def bronze_rows(records: DataFrame, schema: dict[str, Any]) -> DataFrame:
    return records.select(
        F.col("topic").alias("_kafka_topic"),
        F.col("partition").alias("_kafka_partition"),
        F.col("offset").alias("_kafka_offset"),
        F.col("timestamp").alias("_ingested_at"),
        F.to_date("timestamp").alias("event_date"),
        F.to_json(event_of(schema)).alias("payload"),
    )

"""The taxi tenant's four live aggregates in Spark Structured Streaming, from Kafka to topics named spark_*."""

import json
import sys

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as f
from session import open_session

TRIPS_PER_BATCH = 5000
TRIP = """
    event_timestamp timestamp, trip_start_timestamp timestamp, fare decimal(18,4), tips decimal(18,4),
    trip_total decimal(18,4), pickup_community_area int, pickup_centroid_location string
"""


def total(field: str) -> Column:
    return f.round(f.sum(field), 2)


def mean(field: str) -> Column:
    return f.round(f.avg(field), 2)


def aggregates(trips: DataFrame) -> dict[str, tuple[str, DataFrame]]:
    timely = trips.withWatermark("time", "10 seconds")
    last_minute = f.window("time", "1 minute", "30 seconds")
    fares = timely.groupBy(f.window("time", "5 seconds")).agg(
        total("fare").alias("total_fare"),
        total("tips").alias("tips_fare"),
        total("trip_total").alias("total_trip_total"),
    )
    days = trips.groupBy(f.to_date(f.from_utc_timestamp("time", "America/Chicago")).alias("day")).agg(
        f.count("*").alias("trips_total"),
        total("fare").alias("fare_total"),
        mean("tips").alias("tips_avg"),
        mean("trip_total").alias("trip_total_avg"),
    )
    day_window = f.struct(
        f.to_utc_timestamp("day", "America/Chicago").alias("start"),
        f.to_utc_timestamp(f.date_add("day", 1), "America/Chicago").alias("end"),
    )
    return {
        "sumFareWindowStream": ("update", fares),
        "tripsTotalStream": ("update", days.withColumn("window", day_window)),
        "hotspotCommunityPickupWindowStream": ("append", timely.groupBy(last_minute, "pickup_community_area").count()),
        "hotspotWindowStream": ("append", timely.groupBy(last_minute, "pickup_centroid_location").count()),
    }


def main(brokers: str, checkpoints: str) -> None:
    trips = (
        open_session("windows")
        .readStream.format("kafka")
        .option("kafka.bootstrap.servers", brokers)
        .option("subscribe", "tenantstreamapp_ingestData")
        .option("startingOffsets", "earliest")
        .option("maxOffsetsPerTrigger", TRIPS_PER_BATCH)
        .load()
        .select(f.from_json(f.col("value").cast("string"), TRIP).alias("trip"))
        .select("trip.*")
        .withColumn("time", f.coalesce("event_timestamp", "trip_start_timestamp"))
    )
    report = {}
    for name, (mode, rows) in aggregates(trips).items():
        message = f.to_json(f.struct("*"), {"ignoreNullFields": "false"})
        query = (
            rows.select(f.col("window.start").cast("string").alias("key"), message.alias("value"))
            .writeStream.format("kafka")
            .outputMode(mode)
            .option("kafka.bootstrap.servers", brokers)
            .option("topic", f"spark_{name}")
            .option("checkpointLocation", f"{checkpoints}/{name}")
            .trigger(availableNow=True)
            .start()
        )
        query.awaitTermination()
        batches = [json.loads(progress.json) for progress in query.recentProgress]
        report[name] = {
            "batches": len(batches),
            "watermark": batches[-1].get("eventTime", {}).get("watermark"),
            "dropped": sum(state["numRowsDroppedByWatermark"] for one in batches for state in one["stateOperators"]),
        }
    print(json.dumps(report))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])

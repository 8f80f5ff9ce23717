"""One micro-batch through bronze, silver, the features, gold and Postgres. Every event must have a `created_ts`."""

import time
from concurrent.futures import ThreadPoolExecutor
from functools import reduce
from typing import Any

from books import ENTRIES, VERSIONS, country_codes
from bronze import bronze_rows, event_of
from delta.tables import DeltaTable
from features import ENRICHED, JUDGED, TARGETS
from pyspark.sql import DataFrame, SparkSession, Window
from pyspark.sql import functions as F
from revenue import LEDGER, USER_SCORES, fraud_summary, revenue
from warehouse import Warehouse

IDS = {"orders": "order_id", "payments": "payment_id", "refunds": "refund_id"}
# These fields have no place in the Avro schemas, and travel as JSON in `_extra`.
EXTRA_FIELDS = {
    "orders": "refunded_amount decimal(18, 4), refunded_ts timestamp",
    "payments": "updated_ts timestamp",
    "refunds": "updated_ts timestamp, status string, reason string",
}
ORDERS_COPY = "silver.orders_copy"
ENTRIES_COPY = "silver.entries_copy"
CONCURRENT_JOBS = 4
# As in Weir, the scores of 30 days are not computed for every batch.
SCORES_REST_SECONDS = 60


def among(dates: DataFrame) -> str:
    listed = [repr(str(row[0])) for row in dates.select("event_date").distinct().collect()]
    return f"event_date in ({', '.join(listed)})" if listed else "false"


class Pipeline:
    def __init__(self, spark: SparkSession, topics: dict[str, Any], lake: str, jdbc: str) -> None:
        self.spark, self.topics, self.lake = spark, topics, lake
        self.warehouse = Warehouse(spark, jdbc)
        self.warehouse.execute([f"create table {ENTRIES_COPY} (like silver.refund_entries_enriched)"])
        self.enriched = ENRICHED.format(countries=country_codes(spark))
        self.created: set[str] = set()
        self.scores_due = 0.0

    def table(self, name: str) -> DataFrame:
        return self.spark.read.format("delta").load(f"{self.lake}/{name}")

    def merge(self, name: str, rows: DataFrame, key: str, replace_if: str | None) -> None:
        """The first batch is a plain write, which is cheaper than a merge into an empty table."""
        if name not in self.created:
            rows.write.format("delta").partitionBy("event_date").save(f"{self.lake}/{name}")
            self.created.add(name)
            return
        table = DeltaTable.forPath(self.spark, f"{self.lake}/{name}").alias("old")
        merge = table.merge(rows.alias("new"), f"old.{key} = new.{key}")
        (merge.whenMatchedUpdateAll(replace_if) if replace_if else merge).whenNotMatchedInsertAll().execute()

    def land(self, batch: DataFrame, number: int, topic: str) -> DataFrame:
        """Writes a topic's bronze and silver tables, and gives the users and orders that its events name."""
        schema = self.topics[topic]["schema"]
        records = batch.where(F.col("topic") == topic)
        writer = bronze_rows(records, schema).write.format("delta").partitionBy("event_date").mode("append")
        writer.options(txnAppId="peer", txnVersion=number).save(f"{self.lake}/bronze/{topic}")

        events = records.select(event_of(schema).alias("event"), "offset", "value")
        key = F.coalesce(F.col(f"event.{IDS[topic]}") if topic in IDS else F.lit(None), F.md5("value"))
        rows = events.select("event.*", key.alias("_key"), F.col("offset").alias("_offset"))
        if topic in EXTRA_FIELDS:
            rows = rows.withColumn("_extra", F.from_json("_extra", EXTRA_FIELDS[topic])).select("*", "_extra.*")
        for name in rows.columns:
            if name.endswith("country"):
                rows = rows.withColumn(name, F.expr(f"if(length({name}) = 2, upper({name}), {name})"))
        rows = rows.withColumn("_version", F.expr(VERSIONS.get(topic, "0"))).drop("_extra")
        rank = F.row_number().over(Window.partitionBy("_key").orderBy(F.desc("_version"), F.desc("_offset")))
        standing = rows.withColumn("rank", rank).where("rank = 1").drop("rank")
        dated = standing.withColumn("event_date", F.to_date("created_ts"))
        self.merge(f"silver/{topic}", dated, "_key", "new._version >= old._version" if topic in IDS else None)
        self.table(f"silver/{topic}").createOrReplaceTempView(f"silver_{topic}")
        return rows.select("user_id", "order_id" if "order_id" in rows.columns else F.lit(None).cast("string"))

    def enrich(self) -> DataFrame:
        self.spark.sql(JUDGED).createOrReplaceTempView("judged")
        self.spark.sql(TARGETS).localCheckpoint().createOrReplaceTempView("targets")
        orders = self.spark.sql(self.enriched).drop("differs").localCheckpoint()
        is_first = "silver/orders_enriched" not in self.created
        self.merge("silver/orders_enriched", orders, "order_id", "true")
        if is_first:
            self.warehouse.write(ORDERS_COPY, orders)
            self.warehouse.execute([f"alter table {ORDERS_COPY} add primary key (order_id)"])
        else:
            replaced = f"order_id in (select order_id from {ORDERS_COPY}_staged)"
            self.warehouse.execute(self.warehouse.stage(ORDERS_COPY, orders, replaced))
        return orders

    def book_refunds(self) -> DataFrame:
        """Replaces the dates of the refund entries that have changed, and gives the entries that came or went."""
        name = "silver/refund_entries_enriched"
        entries = self.spark.sql(ENTRIES).localCheckpoint()
        entries.createOrReplaceTempView("refund_entries")
        stored = self.table(name) if name in self.created else entries.limit(0)
        changed = entries.exceptAll(stored).union(stored.exceptAll(entries)).localCheckpoint()
        if not changed.isEmpty():
            condition = among(changed)
            rows = entries.where(condition).coalesce(1)
            writer = rows.write.format("delta").mode("overwrite").partitionBy("event_date")
            writer.option("replaceWhere", condition).save(f"{self.lake}/{name}")
            self.created.add(name)
            self.warehouse.execute(self.warehouse.stage(ENTRIES_COPY, rows, condition))
        return changed

    def write_gold(self, name: str, sql: str, condition: str) -> list[str]:
        rows = self.spark.sql(sql).withColumn("_computed_at", F.current_timestamp()).coalesce(1).localCheckpoint()
        writer = rows.write.format("delta").mode("overwrite")
        if "event_date" in rows.columns:
            writer = writer.partitionBy("event_date").option("replaceWhere", condition)
        writer.save(f"{self.lake}/gold/{name}")
        return self.warehouse.stage(f"gold.{name}", rows, condition)

    def aggregate(self, changed: DataFrame, pool: ThreadPoolExecutor) -> None:
        self.table("silver/orders_enriched").createOrReplaceTempView("orders")
        condition = among(changed.select("event_date").union(self.book_refunds().select("event_date")))
        self.spark.sql(LEDGER).where(condition).localCheckpoint().createOrReplaceTempView("ledger")
        tables = [
            ("revenue_daily", revenue("event_date", "ledger"), condition),
            ("revenue_hourly", revenue("event_date, hour", "ledger"), condition),
            ("fraud_summary", fraud_summary("ledger"), condition),
        ]
        staged = pool.map(lambda table: self.write_gold(*table), tables)
        is_due = time.monotonic() >= self.scores_due
        scores = pool.submit(self.write_gold, "user_fraud_scores", USER_SCORES, "true") if is_due else None
        self.warehouse.execute([statement for statements in staged for statement in statements])
        if scores:
            self.warehouse.execute(scores.result())
            self.scores_due = time.monotonic() + SCORES_REST_SECONDS

    def process(self, batch: DataFrame, number: int) -> None:
        self.spark = batch.sparkSession
        # A streaming query turns this off, and the joins below gain from it.
        self.spark.conf.set("spark.sql.adaptive.enabled", "true")
        batch.persist()
        present = {row[0] for row in batch.select("topic").distinct().collect()}
        topics = [topic for topic in self.topics if topic in present or f"silver/{topic}" not in self.created]
        for topic in set(self.topics) - set(topics):
            self.table(f"silver/{topic}").createOrReplaceTempView(f"silver_{topic}")
        with ThreadPoolExecutor(CONCURRENT_JOBS) as pool:
            named = pool.map(lambda topic: self.land(batch, number, topic).toDF("user_id", "order_id"), topics)
            reduce(lambda a, b: a.union(b), named).distinct().localCheckpoint().createOrReplaceTempView("touched")
            batch.unpersist()
            self.aggregate(self.enrich(), pool)

"""A local Spark session with Delta, tuned for one small machine."""

import os
import tempfile

from pyspark.sql import SparkSession


def open_session(name: str, memory: str = "2g") -> SparkSession:
    cores = str(os.cpu_count() or 1)
    settings = {
        "spark.driver.extraClassPath": os.environ["WEIR_SPARK_CLASSPATH"],
        "spark.driver.memory": memory,
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "ERROR",
        "spark.sql.session.timeZone": "UTC",
        "spark.sql.warehouse.dir": os.path.join(tempfile.gettempdir(), "weir-spark-warehouse"),
        "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension",
        "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
        # The defaults of 200 and 50 partitions are meant for clusters, and would make Spark look slow here.
        "spark.sql.shuffle.partitions": cores,
        "spark.databricks.delta.snapshotPartitions": cores,
    }
    builder = SparkSession.builder.master("local[*]").appName(name)
    for key, value in settings.items():
        builder = builder.config(key, value)
    return builder.getOrCreate()

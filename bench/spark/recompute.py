"""Reads every table of a lake with Spark, and recomputes gold.revenue_daily from silver."""

import json
import sys
from pathlib import Path

from pyspark.sql import DataFrame
from revenue import revenue
from session import open_session

ROWS_SHOWN = 5


def main(lake: Path) -> None:
    spark = open_session("recompute")

    def table(name: str) -> DataFrame:
        return spark.read.format("delta").load(str(lake / name))

    names = sorted(str(log.parent.relative_to(lake)) for log in lake.glob("*/*/_delta_log"))
    # A bare count would be answered from the log's statistics. The hash makes Spark read every value.
    counts = {name: table(name).selectExpr("count(*)", "max(xxhash64(*))").collect()[0][0] for name in names}

    table("silver/orders_enriched").createTempView("orders")
    table("silver/refund_entries_enriched").createTempView("refund_entries")
    ours = spark.sql(revenue("event_date")).cache()
    theirs = table("gold/revenue_daily").select(ours.columns).cache()
    result = {
        "tables": counts,
        "rows": ours.count(),
        "only_in_spark": [row.asDict() for row in ours.exceptAll(theirs).take(ROWS_SHOWN)],
        "only_in_gold": [row.asDict() for row in theirs.exceptAll(ours).take(ROWS_SHOWN)],
    }
    print(json.dumps(result, default=str))


if __name__ == "__main__":
    main(Path(sys.argv[1]))

"""Replaces rows in Postgres in one transaction, by way of unlogged staging tables."""

from pyspark.sql import DataFrame, SparkSession


class Warehouse:
    def __init__(self, spark: SparkSession, url: str) -> None:
        self.url = f"{url}&reWriteBatchedInserts=true"
        self.connection = spark._jvm.java.sql.DriverManager.getConnection(self.url)

    def execute(self, statements: list[str]) -> None:
        # Statements sent together are one transaction.
        self.connection.createStatement().execute(";".join(statements))

    def write(self, table: str, rows: DataFrame) -> None:
        rows.write.option("batchsize", 10_000).jdbc(self.url, table, mode="append")

    def stage(self, table: str, rows: DataFrame, condition: str) -> list[str]:
        """Gives the statements that put the rows in the place of those that meet the condition."""
        staged = f"{table}_staged"
        self.execute([f"create unlogged table {staged} (like {table})"])
        self.write(staged, rows)
        return [f"delete from {table} where {condition}", f"insert into {table} table {staged}", f"drop table {staged}"]

"""Runs requests against Delta tables with delta-rs. Takes a JSON file of them, and prints a JSON array of replies."""

import json
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from deltalake import DeltaTable, QueryBuilder, write_deltalake

Json = dict[str, Any]
# How a filter is written in SQL, and as an Arrow expression.
Filter = tuple[str, pc.Expression]


def open_table(request: Json) -> DeltaTable:
    return DeltaTable(request["url"], version=request.get("version"), storage_options=request.get("storage"))


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(value: pa.Scalar) -> str:
    text = "'" + value.cast(pa.string()).as_py().replace("'", "''") + "'"
    if pa.types.is_decimal(value.type):
        return f"CAST({text} AS DECIMAL({value.type.precision}, {value.type.scale}))"
    if pa.types.is_timestamp(value.type):
        return f"arrow_cast({text}, 'Timestamp(Microsecond, Some(\"UTC\"))')"
    if pa.types.is_floating(value.type):
        return f"CAST({text} AS DOUBLE)"
    if pa.types.is_date(value.type):
        return f"DATE {text}"
    return text if pa.types.is_string(value.type) else text.strip("'")


def filters_for(name: str, column: pa.ChunkedArray) -> Iterator[Filter]:
    """A bound that is too tight loses exactly the rows that lie on it, so the filters ask for the extremes."""
    field = pc.field(name)
    if column.null_count > 0:
        yield f"{quoted(name)} IS NULL", field.is_null()
    if column.null_count == len(column) or pa.types.is_binary(column.type) or pa.types.is_nested(column.type):
        return
    for value in dict.fromkeys(pc.min_max(column).values()):
        yield f"{quoted(name)} = {literal(value)}", field == value


def read(request: Json) -> Json:
    """Copies the rows to a Parquet file, and checks that both of delta-rs's readers skip no file wrongly."""
    table = open_table(request)
    dataset = table.to_pyarrow_dataset()
    rows = dataset.to_table()
    pq.write_table(rows, request["output"])
    engine = QueryBuilder().register("t", table)
    filters = [found for name in rows.column_names for found in filters_for(name, rows[name])]
    # Arrow's reader finds no nulls in files that are older than the column, in delta-rs's own tables too.
    files = pa.table(table.get_add_actions(flatten=True))
    misread = {
        f"{quoted(name.removeprefix('null_count.'))} IS NULL"
        for name in files.column_names
        if name.startswith("null_count.") and files[name].null_count > 0
    }
    problems = []
    for sql, expression in [("true", pc.scalar(True)), *filters]:
        counts = {
            "unpruned": rows.filter(expression).num_rows,
            "Arrow": dataset.count_rows(filter=expression),
            "DataFusion": pa.table(engine.execute(f"SELECT count(*) FROM t WHERE {sql}").read_all())[0][0].as_py(),
        }
        if sql in misread:
            del counts["Arrow"]
        if len(set(counts.values())) > 1:
            problems.append(f"where {sql[:200]}: {counts}")
    return {
        "columns": [{"name": f["name"], "type": f["type"]} for f in json.loads(table.schema().to_json())["fields"]],
        "partitionBy": table.metadata().partition_columns,
        "transactions": {app_id: table.transaction_version(app_id) for app_id in request["appIds"]},
        "filters": len(filters),
        "problems": problems,
    }


def copy(request: Json) -> None:
    """Through DataFusion, which is several times quicker than Arrow's reader on many small files."""
    rows = QueryBuilder().register("t", open_table(request)).execute("SELECT * FROM t").read_all()
    pq.write_table(pa.table(rows), request["output"])


def files_kept(request: Json) -> int:
    """How many files the statistics leave for `column = value`."""
    fragments = open_table(request).to_pyarrow_dataset().get_fragments(pc.field(request["column"]) == request["value"])
    return len(list(fragments))


def append(request: Json) -> None:
    table = open_table(request)
    rows = pq.read_table(request["input"]).cast(pa.schema(table.schema().to_arrow()))
    write_deltalake(table, rows, mode="append")


OPERATIONS: dict[str, Callable[[Json], Any]] = {
    "read": read,
    "copy": copy,
    "filesKept": files_kept,
    "append": append,
    "delete": lambda request: open_table(request).delete(request["where"]),
    "compact": lambda request: open_table(request).optimize.compact(),
    "checkpoint": lambda request: open_table(request).create_checkpoint(),
}

if __name__ == "__main__":
    requests = json.loads(Path(sys.argv[1]).read_text())
    print(json.dumps([OPERATIONS[request["do"]](request) for request in requests]), flush=True)
    # Arrow's threads can abort the interpreter while it shuts down.
    os._exit(0)

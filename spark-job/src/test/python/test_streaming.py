import gc
import re
import time
from collections import Counter
from pathlib import Path
from typing import Any

from pyspark.sql import DataFrame, Row, SparkSession

import horpca

BATCHES = 50
WARM_UP = 10

# These pools start a thread for each request until they are full, and end it after a minute.
SPARKS_POOLS = re.compile(r"block-manager-|broadcast-exchange-|shuffle-exchange-|ResultQueryStage")


def held(spark: SparkSession) -> Counter[str]:
    """Count what the driver holds, once the garbage of Python and of the JVM has been cleared."""
    context: Any = spark.sparkContext
    java = context._jvm
    for _ in range(3):  # Py4J and Spark's cleaner release objects in threads of their own.
        gc.collect()
        java.System.gc()
        time.sleep(0.7)
    # Counted first, since Py4J holds what the next lines fetch for up to a second.
    objects = context._gateway.java_gateway_server.getGateway().getBindings().size()
    storage = java.org.apache.spark.SparkEnv.get().blockManager()
    threads = [each.getName() for each in java.Thread.getAllStackTraces().keySet().toArray()]
    own = [re.sub(r"\d+", "", name) for name in threads if not SPARKS_POOLS.match(name)]
    return Counter(own) + Counter(
        {
            "blocks": storage.blockInfoManager().size(),
            "shuffle files": storage.diskBlockManager().getAllFiles().size(),
            "listeners": context._jsc.sc().listenerBus().listeners().size(),
            "threads": len(own),
            "objects held for Python": objects,
        }
    )


def test_apply_in_foreach_batch_leaks_nothing(
    spark: SparkSession, readings: DataFrame, tmp_path: Path
) -> None:
    first = 5 * (24 * 7 - BATCHES)
    with horpca.recover(readings.where(f"id < {first}"), modes="gauge", values="level") as result:
        fit = result.fit()
    hours = readings.where(f"id >= {first}").selectExpr("*", "id div 5 as batch")
    hours.write.partitionBy("batch").parquet(str(tmp_path / "in"))
    context: Any = spark.sparkContext
    cached = set(context._jsc.getPersistentRDDs())
    rows: list[Row] = []
    counts: list[Counter[str]] = []

    def clean(batch: DataFrame, number: int) -> None:
        with horpca.apply(fit, batch) as result:
            rows.extend(result.table().collect())
        assert set(context._jsc.getPersistentRDDs()) <= cached
        if number + 1 in (WARM_UP, BATCHES):
            counts.append(held(spark))

    stream = (
        spark.readStream.schema(hours.schema)
        .option("maxFilesPerTrigger", 1)
        .parquet(str(tmp_path / "in"))
    )
    query = stream.writeStream.foreachBatch(clean).option(
        "checkpointLocation", str(tmp_path / "progress")
    )
    query.trigger(availableNow=True).start().awaitTermination()

    assert sorted(row.id for row in rows) == list(range(first, 5 * 24 * 7))
    assert max(abs(row.level_repaired - row.truth) for row in rows) < 0.5
    # Whatever each batch left behind would have grown by the number of batches.
    early, late = counts
    growth = late - early
    assert max(growth.values(), default=0) < (BATCHES - WARM_UP) / 2, growth

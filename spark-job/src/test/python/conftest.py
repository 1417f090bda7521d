"""Fixtures. PythonIT runs these tests against the wheel, installed outside the checkout."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest
from pyspark.sql import DataFrame, SparkSession

CHECKOUT = Path(__file__).parents[4]


def run_examples(page: str, names: dict[str, Any]) -> dict[str, Any]:
    """Run the Python examples of a page one after another, and return what they define."""
    examples = re.findall(r"```python\n(.*?)```", (CHECKOUT / page).read_text(), re.DOTALL)
    exec(compile("\n".join(examples), page, "exec"), names)
    return names


@pytest.fixture(scope="session")
def readme(tmp_path_factory: pytest.TempPathFactory) -> Iterator[dict[str, Any]]:
    """Run the README's example in a new folder. It starts the session that all tests use."""
    os.chdir(tmp_path_factory.mktemp("work"))
    Path("data-samples").symlink_to(CHECKOUT / "data-samples")
    os.environ["PYSPARK_SUBMIT_ARGS"] = (
        "--master local[2] --driver-java-options -XX:TieredStopAtLevel=1"
        " --conf spark.driver.host=127.0.0.1 --conf spark.driver.bindAddress=127.0.0.1"
        " --conf spark.ui.enabled=false --conf spark.ui.showConsoleProgress=false"
        " --conf spark.sql.codegen.wholeStage=false"
        " --conf spark.sql.shuffle.partitions=1 --conf spark.sql.session.timeZone=UTC pyspark-shell"
    )
    names = run_examples("README.md", {})
    yield names
    names["spark"].stop()


@pytest.fixture(scope="session")
def spark(readme: dict[str, Any]) -> SparkSession:
    session: SparkSession = readme["spark"]
    return session


@pytest.fixture(scope="session")
def readings(spark: SparkSession) -> DataFrame:
    """Five gauges for seven days, of rank 1. Row 777 has an outlier, and row 778 a gap."""
    return (
        spark.range(0, 5 * 24 * 7, 1, 1)
        .selectExpr(
            "id",
            "concat('g', id % 5) as gauge",
            "timestamp_seconds(id div 5 * 3600) as time",
            "(1 + id % 5) * (3 + sin(id div 5 * pi() / 12)) as truth",
        )
        .selectExpr(
            "*", "if(id = 777, 500, if(id = 778, null, truth + sin(id * id) / 50)) as level"
        )
    )

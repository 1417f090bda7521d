import os
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from conftest import CHECKOUT, run_examples
from pyspark.sql import DataFrame, SparkSession

import horpca
from horpca import _jvm, _options
from horpca.ml import RecoveryEstimator


def test_the_readme_repairs_the_sample_with_the_installed_wheel(readme: dict[str, Any]) -> None:
    assert CHECKOUT not in Path(horpca.jar_path()).parents
    table = readme["spark"].read.parquet("out/clean")
    assert table.count() == readme["rows"].count()
    assert table.where("temperature = 9999 and temperature_status = 'outlier'").count() > 0
    assert table.where("temperature_repaired between 0 and 40").count() == table.count()


def test_the_manuals_examples_run(readme: dict[str, Any]) -> None:
    names = run_examples("docs/python.md", dict(readme))
    truth = np.load("data-samples/planted/truth.npy")
    assert np.linalg.norm(names["repaired"] - truth) < 0.01 * np.linalg.norm(truth)
    assert names["summary"].observed > 0
    assert Path("out/night/table.csv").is_file()
    reloaded = names["features"]
    assert reloaded.where("features is not null").count() == names["today"].count() > 100


def test_the_package_is_imported_from_the_jar_too(tmp_path: Path) -> None:
    found = subprocess.check_output(
        [sys.executable, "-c", "import horpca; print(horpca.__file__, horpca.jar_path())"],
        env={**os.environ, "PYTHONPATH": horpca.jar_path()},
        cwd=tmp_path,
        text=True,
    )
    assert found.strip() == f"{horpca.jar_path()}/horpca/__init__.py {horpca.jar_path()}"


def test_an_array_keeps_its_order_and_its_fit_is_saved(
    spark: SparkSession, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setattr(_jvm, "_VALUES_PER_MESSAGE", 500)
    truth = np.einsum("i,j,k->ijk", *(np.linspace(1, 2, size) for size in (12, 11, 10)))
    given = np.ma.masked_array(np.asfortranarray(truth), copy=True)
    given[1, 2, 3], given[4, 5, 6] = 50, np.ma.masked
    with horpca.recover(given, model="constrained", ranks=[1, 1, 1], tolerance=1e-5) as result:
        np.testing.assert_allclose(result.low_rank(), truth, atol=0.02)
        assert result.sparse()[1, 2, 3] == pytest.approx(50 - truth[1, 2, 3], abs=0.02)
        assert result.summary().observed == truth.size - 1
        result.fit().save(tmp_path / "fit")
    fit = horpca.Fit.load(tmp_path / "fit")
    rebuilt = np.einsum("abc,ia,jb,kc->ijk", fit.core(), *map(fit.factor, range(3)))
    np.testing.assert_allclose(rebuilt, truth, atol=0.02)
    with horpca.apply(fit, given[4:6], mode=0) as cleaned:
        np.testing.assert_allclose(cleaned.repaired(), truth[4:6], atol=0.02)


def test_failures_are_python_exceptions(readings: DataFrame, tmp_path: Path) -> None:
    array = np.random.default_rng(1).random((4, 4, 4))
    with pytest.raises(horpca.InvalidInputError, match="`max_iterations`"):
        horpca.recover(array, max_iterations=0)
    with pytest.raises(ValueError, match="no column 'absent'"):
        horpca.recover(readings, values="absent")
    with pytest.raises(horpca.InvalidInputError, match="use one of auto"):
        horpca.recover(array, model="best")
    with pytest.raises(horpca.NotConvergedError):
        horpca.recover(array, model="singleton", max_iterations=1, require_convergence=True)
    with pytest.raises(horpca.InvalidInputError, match="no column 'absent'"):
        RecoveryEstimator(valueCols=["absent"]).fit(readings)
    with pytest.raises(TypeError, match="'overwrite' without `output`"):
        horpca.recover(array, overwrite=True)  # type: ignore[call-overload]
    with pytest.raises(TypeError, match=r"`ranks` is 1\.5; give an integer"):
        horpca.recover(array, ranks=[1.5])  # type: ignore[list-item]


def test_every_option_of_the_java_api_has_a_keyword(spark: SparkSession) -> None:
    api = _jvm.Jvm(spark).api

    def keywords(builder: Any) -> set[str]:
        own = builder.getClass()
        names = {each.getName() for each in own.getMethods() if each.getReturnType().equals(own)}
        return {re.sub("[A-Z]", lambda capital: "_" + capital[0].lower(), name) for name in names}

    assert keywords(api.Layout.builder()) == set(_options.LayoutOptions.__annotations__)
    solver = {name.rstrip("_") for name in _options.SolverOptions.__annotations__}
    assert keywords(api.Options.builder()) - {"progress"} == solver
    stage = {param.name() for param in api.RecoveryEstimator().params()}
    assert stage == {param.name for param in RecoveryEstimator().params}

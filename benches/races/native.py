"""The races on the fastest native tools. Usage: native.py NAME PATH ENGINE"""

import duckdb
import glum
import numpy as np
import polars as pl
import tabmat
from harness import ENGINE, PATH, SPEC, measure
from sklearn.metrics import roc_auc_score


def flights() -> float:
    """Polars reads; glum follows each path of penalties with warm starts, on categorical blocks."""
    late = (pl.col("ARRIVAL_DELAY").cast(int) > 0).alias("late")
    scan = pl.scan_csv(PATH, infer_schema=False)
    table = scan.select(pl.col(SPEC["numbers"]).cast(float), pl.col(SPEC["categories"]).cast(pl.Categorical), late)
    table = table.drop_nulls().collect().to_pandas()
    labels = table.pop("late").to_numpy(float)
    # Folds 0 to 2 are the training rows, and 3 the test rows.
    fold = np.minimum(np.random.default_rng(1).random(len(table)) / 0.8 * 3, 3).astype(int)
    penalties = [max(penalty, 1e-9) for penalty in reversed(SPEC["penalties"])]

    def rows(mask: np.ndarray) -> tuple:
        return tabmat.from_df(table[mask], drop_first=True), labels[mask]

    def scores(train: tuple, test: tuple, alphas: list[float], mix: int) -> list[float]:
        model = glum.GeneralizedLinearRegressor(
            family="binomial", alpha=alphas, alpha_search=True, l1_ratio=mix, scale_predictors=True, gradient_tol=1e-4
        ).fit(*train)
        return [roc_auc_score(test[1], test[0].matvec(weights)) for weights in model.coef_path_]

    totals = np.zeros((2, len(penalties)))
    for held in range(3):
        train, test = rows((fold < 3) & (fold != held)), rows(fold == held)
        totals += [scores(train, test, penalties, mix) for mix in (0, 1)]
    mix, best = divmod(int(totals.argmax()), len(penalties))
    return scores(rows(fold < 3), rows(fold == 3), [penalties[best]], mix)[0]


def routes() -> float:
    if ENGINE == "duckdb":
        duckdb.read_csv(PATH, all_varchar=True).create_view("flights")
        return duckdb.sql(SPEC["routes"]).fetchone()[0]
    groups = pl.scan_csv(PATH, infer_schema=False).group_by("ORIGIN_AIRPORT", "DESTINATION_AIRPORT", "TAIL_NUMBER")
    return groups.agg(minutes=pl.col("AIR_TIME").cast(float).mean()).select(pl.col("minutes").mean()).collect().item()


measure(flights, routes)

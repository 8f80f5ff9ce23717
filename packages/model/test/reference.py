"""Makes models with real XGBoost, and writes what it and scikit-learn say of them."""

import json
import sys
from pathlib import Path

import numpy as np
import xgboost
from sklearn.metrics import (  # type: ignore[import-untyped]
    average_precision_score,
    roc_auc_score,
)

NAMES = ["velocity_24h", "total_amount", "vpn_detected", "merchant_fraud_rate_7d"]
LOGISTIC = {"objective": "binary:logistic", "nthread": 1}
SCORED = {
    "deep": ({"max_depth": 6, "eta": 0.05}, 300),
    "stumps": ({"max_depth": 1, "base_score": 0.03}, 5),
    "lopsided": ({"grow_policy": "lossguide", "max_depth": 0, "max_leaves": 60}, 9),
    "pruned": ({"tree_method": "exact", "gamma": 4, "max_depth": 7}, 30),
    "forest": ({"num_parallel_tree": 3, "subsample": 0.7}, 6),
    "stopped": ({"eta": 0.6, "num_parallel_tree": 2, "subsample": 0.8}, 200),
}
REFUSED = {
    "regression": {"objective": "reg:squarederror"},
    "classes": {"objective": "multi:softprob", "num_class": 2},
    "dart": {"booster": "dart", "rate_drop": 0.5},
    "linear": {"booster": "gblinear"},
}


def answers(booster, rows, labels, rounds=0):
    matrix = xgboost.DMatrix(rows, feature_names=booster.feature_names)
    span = (0, rounds)
    scores = booster.predict(matrix, iteration_range=span)
    shap = booster.predict(matrix, pred_contribs=True, iteration_range=span)
    return {
        "features": booster.feature_names,
        "rows": np.where(np.isnan(rows), None, rows).tolist(),
        "labels": labels.tolist(),
        "probabilities": scores.tolist(),
        "contributions": shap[:, :-1].tolist(),
        "roc_auc": roc_auc_score(labels, scores),
        "average_precision": average_precision_score(labels, scores),
    }


def on_thresholds(model, rows, random):
    """Moves values onto the model's own thresholds, or one float32 to either side."""
    trees = model["learner"]["gradient_booster"]["model"]["trees"]
    splits = [
        (feature, np.float32(threshold))
        for tree in trees
        for left, feature, threshold in zip(tree["left_children"], tree["split_indices"], tree["split_conditions"])
        if left != -1
    ]
    moved = rows.copy()
    for row in moved:
        for pick in random.integers(len(splits), size=3):
            feature, threshold = splits[pick]
            towards = np.float32(random.choice([threshold, threshold, -1e9, 1e9]))
            row[feature] = np.nextafter(threshold, towards)
    return moved


def make(folder):
    random = np.random.default_rng(3)
    size = 3000
    rows = np.column_stack(
        [
            random.poisson(2, size),
            random.lognormal(3, 1, size),
            random.random(size) < 0.2,
            random.normal(0, 1, size),
        ]
    ).astype(np.float32)
    odds = rows[:, 0] * rows[:, 2] + np.sin(rows[:, 1] / 9) + rows[:, 3] - 2
    labels = (odds + random.logistic(size=size) > 0).astype(int)
    rows[random.random(rows.shape) < 0.1 + 0.1 * labels[:, None]] = np.nan
    rows[:3] = [[np.nan] * 4, [0.0] * 4, [-0.0] * 4]
    held = xgboost.DMatrix(rows[:300], labels[:300], feature_names=NAMES)
    train = xgboost.DMatrix(rows[300:], labels[300:], feature_names=NAMES)

    for name, (settings, rounds) in SCORED.items():
        booster = xgboost.train(
            LOGISTIC | settings,
            train,
            rounds,
            evals=[(held, "held")],
            early_stopping_rounds=5 if name == "stopped" else None,
            verbose_eval=False,
        )
        path = folder / f"{name}.json"
        booster.save_model(path)
        moved = on_thresholds(json.loads(path.read_text()), rows[:300], random)
        best = booster.best_iteration + 1 if name == "stopped" else 0
        both = np.vstack([rows[:300], moved]), np.tile(labels[:300], 2)
        expected = answers(booster, *both, best)
        (folder / f"{name}.expected.json").write_text(json.dumps(expected))

    def save(name, settings, matrix):
        xgboost.train(LOGISTIC | settings, matrix, 3).save_model(folder / name)

    for name, settings in REFUSED.items():
        save(f"{name}.json", settings, train)
    save("binary.ubj", {}, train)
    save("nameless.json", {}, xgboost.DMatrix(rows, labels))
    kinds = {"feature_types": ["c", "q", "q", "q"], "enable_categorical": True}
    save(
        "categorical.json",
        {},
        xgboost.DMatrix(np.abs(rows), labels, feature_names=NAMES, **kinds),
    )
    twice = xgboost.DMatrix(rows, np.column_stack([labels] * 2), feature_names=NAMES)
    save("vector.json", {"multi_strategy": "multi_output_tree"}, twice)


def rescore(model, expected):
    """Prints XGBoost's probabilities for a model that Weir wrote."""
    given = json.loads(expected.read_text())
    rows = np.array(given["rows"], dtype=np.float32)
    result = answers(xgboost.Booster(model_file=model), rows, np.array(given["labels"]))
    print(json.dumps(result["probabilities"]))


if __name__ == "__main__":
    if sys.argv[1] == "make":
        make(Path(sys.argv[2]))
    else:
        rescore(Path(sys.argv[2]), Path(sys.argv[3]))

"""XGBoost by itself: `fit FOLDER` makes the benchmark's model, and `score FOLDER` times it on one thread."""

import json
import sys
import time
from pathlib import Path

import numpy as np
import xgboost

command, folder = sys.argv[1], Path(sys.argv[2])
names = json.loads((folder / "names.json").read_text())
rows = np.fromfile(folder / "rows", dtype=np.float32).reshape(-1, len(names))

if command == "fit":
    data = xgboost.DMatrix(rows, np.fromfile(folder / "labels", dtype=np.float32), feature_names=names)
    settings = {"objective": "binary:logistic", "max_depth": 6, "eta": 0.05, "seed": 1}
    xgboost.train(settings, data, 300).save_model(folder / "model.json")
else:
    booster = xgboost.Booster({"nthread": 1}, model_file=folder / "model.json")
    booster.inplace_predict(rows, validate_features=False)
    start = time.perf_counter()
    probabilities = booster.inplace_predict(rows, validate_features=False)
    print(time.perf_counter() - start)
    probabilities.astype(np.float32).tofile(folder / "probabilities")

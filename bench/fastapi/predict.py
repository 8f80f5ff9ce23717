"""Features by name in, XGBoost's probability out."""

import os
import time
from typing import Any

import numpy as np
import xgboost
from fastapi import FastAPI
from pydantic import BaseModel, create_model

booster = xgboost.Booster({"nthread": 1}, model_file=os.environ["PEER_MODEL"])
names = list(booster.feature_names or [])
fields: dict[str, Any] = {name: (float | None, None) for name in names}
Features: Any = create_model("Features", transaction_id=(str | None, None), **fields)


class Prediction(BaseModel):
    fraud_probability: float
    is_fraud: bool
    risk_level: str
    model_version: str
    latency_ms: float
    missing_features: list[str]


app = FastAPI()


# Not in a worker thread: for one row, the hand-over would cost more than the prediction.
@app.post("/predict")
async def predict(features: Features) -> Prediction:
    start = time.perf_counter()
    values = [getattr(features, name) for name in names]
    probability = float(booster.inplace_predict(np.array([values], dtype=np.float32), validate_features=False)[0])
    return Prediction(
        fraud_probability=probability,
        is_fraud=probability >= 0.5,
        risk_level="high" if probability >= 0.7 else "medium" if probability >= 0.3 else "low",
        model_version="peer",
        latency_ms=(time.perf_counter() - start) * 1000,
        missing_features=[name for name, value in zip(names, values, strict=True) if value is None],
    )

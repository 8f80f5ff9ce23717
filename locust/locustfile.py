"""Load on Weir's financial, insurance, clickstream and scoring routes. See docs/compose.md.

What it sends is stored like any other event, so point it at a platform whose data you can throw away.
"""

import os
import random
import uuid
from datetime import datetime, timedelta, timezone
from typing import Any

from locust import FastHttpUser, constant_throughput, task

REQUESTS_PER_USER_SECOND = 10
CLICKS_PER_REQUEST = 10
ROWS_PER_BATCH = 50
CUSTOMERS = 10_000
API_KEY = os.environ.get("WEIR_API_KEY")

Json = dict[str, Any]


def now() -> datetime:
    return datetime.now(timezone.utc)


def new_id() -> str:
    return f"load-{uuid.uuid4()}"


def customer() -> str:
    return f"load-{random.randrange(CUSTOMERS)}"


def amount() -> float:
    return round(random.lognormvariate(4, 1), 2)


def click() -> Json:
    return {
        "id": random.getrandbits(63),
        "type": random.choice(["page_view", "search", "product_view"]),
        "event": {"customer_id": customer(), "timestamp": now().isoformat(), "page": f"/item/{random.randrange(500)}"},
    }


def features() -> Json:
    return {
        "total_amount": amount(),
        "velocity_1h": random.randrange(4),
        "account_age_days": random.randrange(2_000),
        "vpn_detected": int(random.random() < 0.05),
        "hour_of_day": random.randrange(24),
    }


class WeirUser(FastHttpUser):
    abstract = True
    wait_time = constant_throughput(REQUESTS_PER_USER_SECOND)
    default_headers = {"authorization": f"Bearer {API_KEY}"} if API_KEY else {}

    def post(self, route: str, body: Json | list[Json], expected: str) -> None:
        """Only a 200 with the expected key succeeds. Locust by itself would pass a 207, in which events are refused."""
        with self.client.post(route, json=body, catch_response=True) as reply:
            if reply.status_code != 200 or expected not in reply.json():
                reply.failure(f"{reply.status_code}: {(reply.text or '')[:200]}")


class Producer(WeirUser):
    host = os.environ.get("WEIR_INGEST_URL") or "http://127.0.0.1:8000"
    weight = 2

    @task(3)
    def transaction(self) -> None:
        event = {
            "transaction_id": new_id(),
            "timestamp": now().isoformat(),
            "account_id": customer(),
            "amount": amount(),
            "currency": "USD",
            "transaction_type": random.choice(["debit", "credit", "transfer"]),
        }
        self.post("/ingest-financial-transaction/", event, "accepted")

    @task(2)
    def claim(self) -> None:
        event = {
            "claim_id": new_id(),
            "timestamp": now().isoformat(),
            "policy_number": f"policy-{random.randrange(CUSTOMERS)}",
            "claim_amount": amount(),
            "claim_type": random.choice(["auto", "health", "home"]),
            "claim_status": "submitted",
            "customer_id": customer(),
            "incident_date": (now() - timedelta(days=random.randrange(30))).date().isoformat(),
        }
        self.post("/ingest-insurance-claim/", event, "accepted")

    @task(3)
    def clicks(self) -> None:
        self.post("/collect", [click() for _ in range(CLICKS_PER_REQUEST)], "accepted")


class Checkout(WeirUser):
    host = os.environ.get("WEIR_SCORING_URL") or "http://127.0.0.1:8001"
    weight = 1

    @task(3)
    def predict(self) -> None:
        self.post("/predict", features(), "fraud_probability")

    @task(2)
    def predict_batch(self) -> None:
        self.post("/predict/batch", [features() for _ in range(ROWS_PER_BATCH)], "predictions")

    @task(3)
    def score(self) -> None:
        order = {
            "order_id": new_id(),
            "user_id": customer(),
            "created_ts": now().isoformat(),
            "total_amount": amount(),
            "currency": "USD",
        }
        self.post("/score", order, "fraud_probability")

#!/usr/bin/env python3
"""Writes accounts.json and branches.json beside this file. Nothing in them is real, and every run gives the same."""
import json
import random
from datetime import datetime, timedelta
from pathlib import Path

BRANCHES = [  # name, region, accounts
    ("Harbour", "Coast", 310), ("Old Town", "Inland", 240), ("University", "Inland", 170), ("Lighthouse", "Coast", 70),
    ("Airport", "Inland", 3), ("Island", "Coast", 2), ("Observatory", "Inland", 1), ("Quarry", "Inland", 2),
]
PURPOSES = [("rent", 0.55, 700), ("insurance", 0.4, 90), ("loan", 0.2, 350), ("savings", 0.3, 150)]  # name, share, typical amount

chance = random.Random(7)


def account(number, branch):
    opened = datetime(2015, 1, 1) + timedelta(days=chance.randrange(3650))
    return {
        "_id": number,
        "email": f"client{number}@example.com",
        "branch": branch,
        "age": round(chance.triangular(18, 85, 35)),
        "opened": {"$date": f"{opened:%Y-%m-%d}T00:00:00Z"},
        "balance": round(chance.lognormvariate(8, 0.8), 2),
        "orders": [
            {"purpose": purpose, "amount": round(amount * chance.uniform(0.5, 1.5))}
            for purpose, share, amount in PURPOSES
            if chance.random() < share
        ],
    }


def write(name, documents):
    Path(__file__).with_name(name).write_text("".join(json.dumps(each, separators=(",", ":")) + "\n" for each in documents))


places = [number for number, (_, _, size) in enumerate(BRANCHES, 1) for _ in range(size)]
chance.shuffle(places)
accounts = [account(number, branch) for number, branch in enumerate(places, 1)]

# One client is far richer than the rest, and the anonymized answers must not show it.
next(each for each in accounts if each["branch"] == 4)["balance"] = 9_500_000.0

write("accounts.json", accounts)
write("branches.json", [{"_id": number, "name": name, "region": region} for number, (name, region, _) in enumerate(BRANCHES, 1)])

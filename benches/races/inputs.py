"""Writes a seeded, synthetic input for the races. Usage: inputs.py NAME PATH SCALE"""

import string
import sys

import numpy as np
import polars as pl


def codes(rng: np.random.Generator, count: int, length: int) -> pl.Series:
    letters = np.array(list(string.ascii_uppercase))
    return pl.Series(["".join(letters[(n // 26 ** np.arange(length)) % 26]) for n in rng.choice(26**length, count, replace=False)])


def flights(path: str, scale: float) -> None:
    """At scale 1, the size and the 31 columns of the 2015 US flights file: 5.8 million rows."""
    rng, rows, legs = np.random.default_rng(1), int(5_819_079 * scale), 10_000
    airports, airlines = codes(rng, 320, 3), codes(rng, 14, 2)
    busy = 1 / np.arange(3, 323)
    leg = rng.integers(0, legs, rows)
    origin, destination = (rng.choice(320, legs, p=busy / busy.sum())[leg] for _ in range(2))
    airline, plane = rng.integers(0, 14, legs)[leg], rng.integers(100, 4000, legs)[leg]
    hour, minute, distance = rng.integers(5, 23, legs)[leg], rng.integers(0, 60, legs)[leg], rng.gamma(2, 400, legs).astype(int)[leg] + 80
    month, flown = np.sort(rng.integers(1, 13, rows)), pl.Series(rng.random(rows) > 0.018)
    delay = (rng.normal(0, 6, 14)[airline] + rng.normal(0, 5, 320)[destination] + hour - month / 2 + rng.logistic(-16, 14, rows)).astype(int)
    air, start = distance // 8 + 15 + rng.integers(-5, 6, rows), hour * 60 + minute

    def clock(minutes: np.ndarray) -> np.ndarray:
        return minutes // 60 % 24 * 100 + minutes % 60

    def if_flown(values: np.ndarray) -> pl.Expr:
        return pl.when(flown).then(pl.Series(values))

    causes = ["AIR_SYSTEM", "SECURITY", "AIRLINE", "LATE_AIRCRAFT", "WEATHER"]
    pl.select(
        YEAR=pl.Series(np.full(rows, 2015)),
        MONTH=month,
        DAY=rng.integers(1, 29, rows),
        DAY_OF_WEEK=rng.integers(1, 8, rows),
        AIRLINE=airlines.gather(airline),
        FLIGHT_NUMBER=leg % 6000,
        TAIL_NUMBER="N" + pl.Series(plane).cast(str) + airlines.gather(airline),
        ORIGIN_AIRPORT=airports.gather(origin),
        DESTINATION_AIRPORT=airports.gather(destination),
        SCHEDULED_DEPARTURE=clock(start),
        DEPARTURE_TIME=if_flown(clock(start + delay)),
        DEPARTURE_DELAY=if_flown(delay + 4),
        TAXI_OUT=if_flown(rng.integers(8, 30, rows)),
        WHEELS_OFF=if_flown(clock(start + delay + 15)),
        SCHEDULED_TIME=air + 25,
        ELAPSED_TIME=if_flown(air + 22),
        AIR_TIME=if_flown(air),
        DISTANCE=distance,
        WHEELS_ON=if_flown(clock(start + delay + 15 + air)),
        TAXI_IN=if_flown(rng.integers(3, 12, rows)),
        SCHEDULED_ARRIVAL=clock(start + air + 25),
        ARRIVAL_TIME=if_flown(clock(start + air + 25 + delay)),
        ARRIVAL_DELAY=if_flown(delay),
        DIVERTED=0,
        CANCELLED=(~flown).cast(int),
        CANCELLATION_REASON=pl.when(~flown).then(pl.lit("B")),
        **{f"{cause}_DELAY": pl.when(flown & pl.Series(delay >= 15)).then(pl.Series(delay // 5)) for cause in causes},
    ).write_csv(path)


def points(path: str, scale: float) -> None:
    """At scale 1, a million points around 40 centres in 20 dimensions. The label is noisy, and not linear in them."""
    rng, rows = np.random.default_rng(2), int(1_000_000 * scale)
    x = rng.standard_normal((20, rows)) + rng.standard_normal((20, 40))[:, rng.integers(0, 40, rows)]
    odds = 0.6 * x[:5].sum(axis=0) + x[5] * np.tanh(x[6]) + np.cos(2 * x[7])
    label = (rng.random(rows) < 1 / (1 + np.exp(-odds))).astype(float)
    pl.DataFrame({"label": label, **{f"x{i}": column for i, column in enumerate(x)}}).write_parquet(path)


def plays(path: str, scale: float) -> None:
    """At scale 1, two million plays of 5,000 songs by 40,000 listeners, each of whom starts from one of 25 genres."""
    rng, events, listeners = np.random.default_rng(3), int(2_000_000 * scale), int(40_000 * scale)
    user, appeal = rng.integers(0, listeners, events), np.arange(40, 5040) ** -1.8
    item = (200 * rng.integers(0, 25, listeners)[user] + rng.choice(5000, events, p=appeal / appeal.sum())) % 5000
    counts = pl.DataFrame({"user": user, "item": item}).group_by("user", "item", maintain_order=True).len("rating")
    counts.cast({"user": pl.Int32, "item": pl.Int32, "rating": pl.Float32}).write_parquet(path)


def messages(path: str, scale: float) -> None:
    """At scale 1, 500,000 messages of about 16 words, from 14,000 with Zipf's frequencies. Spam favours other words."""
    rng, rows, size = np.random.default_rng(4), int(500_000 * scale), 14_000
    words = pl.concat([codes(rng, count, length) for count, length in ((100, 2), (900, 4), (size - 1000, 6))])
    words = words.str.to_lowercase().zip_with(pl.Series(rng.random(size) < 0.8), words.str.to_titlecase())
    spam = rng.random(rows) < 0.13
    message = np.repeat(np.arange(rows), 1 + rng.geometric(1 / 15, rows))
    usual = 1 / np.arange(3, size + 3)
    ham, pushy = (rng.choice(size, len(message), p=p / p.sum()) for p in (usual, usual * rng.lognormal(0, 1.2, size)))
    tokens = pl.DataFrame({"message": message, "text": words.gather(np.where(spam[message], pushy, ham))})
    texts = tokens.group_by("message", maintain_order=True).agg(pl.col("text").str.join(" "))
    texts.select("text", kind=pl.Series(np.where(spam, "spam", "ham"))).write_parquet(path)


if __name__ == "__main__":
    name, path, scale = sys.argv[1:]
    {"flights": flights, "points": points, "plays": plays, "messages": messages}[name](path, float(scale))

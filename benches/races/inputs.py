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


if __name__ == "__main__":
    name, path, scale = sys.argv[1:]
    {"flights": flights}[name](path, float(scale))

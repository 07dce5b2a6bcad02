//! Quasi-Newton fits, for wide data, several classes or bounds.

use super::{Rows, Settings, loss};
use crate::Stoppable;
use crate::simd::add_scaled;
use crate::solver::{Limits, Penalty, Solution, quasi_newton};

/// The solver's variables: coefficients of the centred and scaled features that vary, and then any intercepts.
struct Scaling<'a> {
    rows: &'a Rows<'a>,
    lanes: usize,
    varying: Vec<usize>,
    has_intercept: bool,
    centred: bool,
}

impl Scaling<'_> {
    /// The table's rows that are variables, each with its scale and its centre.
    fn lines(&self) -> impl Iterator<Item = (usize, f64, f64)> {
        let centre = |j: usize| {
            if self.centred {
                self.rows.moments.mean[j]
            } else {
                0.0
            }
        };
        let features = self
            .varying
            .iter()
            .map(move |&j| (j, self.rows.deviations[j], centre(j)));
        features.chain(self.has_intercept.then_some((self.rows.width, 1.0, 0.0)))
    }

    fn to_table(&self, point: &[f64]) -> Vec<f64> {
        let mut table = vec![0.0; (self.rows.width + 1) * self.lanes];
        for ((j, scale, centre), values) in self.lines().zip(point.chunks_exact(self.lanes)) {
            for (lane, value) in values.iter().enumerate() {
                table[j * self.lanes + lane] += value / scale;
                table[self.rows.width * self.lanes + lane] -= centre * value / scale;
            }
        }
        table
    }

    fn to_point(&self, table: &[f64]) -> Vec<f64> {
        let line = |j: usize| &table[j * self.lanes..][..self.lanes];
        let mut point: Vec<f64> = self
            .lines()
            .flat_map(|(j, scale, _)| line(j).iter().map(move |value| value * scale))
            .collect();
        if self.centred {
            self.lines().for_each(|(j, _, centre)| {
                add_scaled(
                    &mut point[self.varying.len() * self.lanes..],
                    centre,
                    line(j),
                )
            });
        }
        point
    }

    /// A value for each variable, from its row, lane and scale.
    fn each<T>(&self, value: impl Fn(usize, usize, f64) -> T + Copy) -> Vec<T> {
        self.lines()
            .flat_map(|(j, scale, _)| (0..self.lanes).map(move |lane| value(j, lane, scale)))
            .collect()
    }
}

pub fn solve(rows: &Rows, settings: &Settings, start: Option<&[f64]>) -> Stoppable<Solution> {
    let (width, lanes) = (
        rows.width,
        if settings.multinomial {
            rows.class_weights.len()
        } else {
            1
        },
    );
    // Centring would turn a bound on an intercept into one on all the variables.
    let intercept_is_free = settings
        .bounds
        .iter()
        .flat_map(|all| &all[width * lanes..])
        .all(|(low, high)| low.is_infinite() && high.is_infinite());
    let varying = (0..width).filter(|&j| rows.deviations[j] > 0.0).collect();
    let scaling = Scaling {
        rows,
        lanes,
        varying,
        has_intercept: settings.intercept,
        centred: settings.intercept && intercept_is_free,
    };

    let unit = |j: usize, scale: f64| {
        if j == width {
            0.0
        } else if settings.standardize {
            1.0
        } else {
            1.0 / scale
        }
    };
    let penalty = Penalty {
        l1: scaling.each(|j, _, scale| settings.l1 * unit(j, scale)),
        l2: scaling.each(|j, _, scale| settings.l2 * unit(j, scale).powi(2)),
    };
    let scaled = |(low, high): (f64, f64), scale: f64| (low * scale, high * scale);
    let bounds = settings
        .bounds
        .as_ref()
        .map(|all| scaling.each(|j, lane, scale| scaled(all[j * lanes + lane], scale)));
    let prior = |lane: usize| match settings.multinomial {
        true => libm::log1p(rows.class_weights[lane]),
        false => rows.log_odds().clamp(-40.0, 40.0),
    };
    let point = start.map_or_else(
        || scaling.each(|j, lane, _| if j == width { prior(lane) } else { 0.0 }),
        |table| scaling.to_point(table),
    );

    let (chunks, weight) = (rows.chunks(), rows.moments.weight);
    let pass = if settings.multinomial {
        loss::multinomial
    } else {
        loss::binomial
    };
    let mut loss = |point: &[f64], gradient: &mut [f64]| {
        let sums = pass(&chunks, &scaling.to_table(point), lanes, rows.stop)?;
        for ((j, scale, centre), slopes) in scaling.lines().zip(gradient.chunks_exact_mut(lanes)) {
            for (lane, slope) in slopes.iter_mut().enumerate() {
                *slope = (sums[j * lanes + lane] - centre * sums[width * lanes + lane])
                    / (scale * weight);
            }
        }
        Ok(sums[sums.len() - 1] / weight)
    };
    let limits = Limits {
        iterations: settings.iterations,
        tolerance: settings.tolerance,
        bounds: bounds.as_deref(),
    };
    let solution = quasi_newton(&mut loss, point, &penalty, &limits)?;

    let mut table = scaling.to_table(&solution.point);
    if let Some(bounds) = &settings.bounds {
        // Undoing the scale can round a coefficient past its bound.
        let cells = scaling.each(|j, lane, _| j * lanes + lane);
        cells
            .into_iter()
            .for_each(|cell| table[cell] = table[cell].max(bounds[cell].0).min(bounds[cell].1));
    } else if settings.multinomial {
        // Adding the same to every class changes no probability. Spark centres whatever no penalty has pinned down.
        let first = if settings.l1 + settings.l2 == 0.0 {
            0
        } else {
            width
        };
        for line in table.chunks_exact_mut(lanes).skip(first) {
            let mean = line.iter().sum::<f64>() / lanes as f64;
            line.iter_mut().for_each(|value| *value -= mean);
        }
    }
    Ok(Solution {
        point: table,
        ..solution
    })
}

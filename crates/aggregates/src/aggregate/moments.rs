//! Spread and shape, from running central moments. The order of operations is Spark's, so the digits are too.

use tindra_expr::{Call, Expr, Function};
use tindra_plan::{DataType, Result};

use super::function;
use crate::accumulator::{Fold, Folding, aggregate};

pub static FUNCTIONS: &[Function] = &[
    function(
        &["stddev", "std", "stddev_samp"],
        1..=1,
        "Gives the sample standard deviation, or null for fewer than two values.",
        &["stddev(col)", "std(col)", "stddev_samp(col)"],
        |call| spread(call, |n, m2| (n > 1.0).then(|| (m2 / (n - 1.0)).sqrt())),
    ),
    function(
        &["stddev_pop"],
        1..=1,
        "Gives the population standard deviation.",
        &["stddev_pop(col)"],
        |call| spread(call, |n, m2| Some((m2 / n).sqrt())),
    ),
    function(
        &["variance", "var_samp"],
        1..=1,
        "Gives the sample variance, or null for fewer than two values.",
        &["variance(col)", "var_samp(col)"],
        |call| spread(call, |n, m2| (n > 1.0).then(|| m2 / (n - 1.0))),
    ),
    function(
        &["var_pop"],
        1..=1,
        "Gives the population variance.",
        &["var_pop(col)"],
        |call| spread(call, |n, m2| Some(m2 / n)),
    ),
    function(
        &["skewness"],
        1..=1,
        "Gives the population skewness, or null if all values are equal.",
        &["skewness(col)"],
        |call| {
            of_doubles(
                call,
                Shape(|[n, _, m2, m3, _]| n.sqrt() * m3 / (m2 * m2 * m2).sqrt()),
            )
        },
    ),
    function(
        &["kurtosis"],
        1..=1,
        "Gives the excess kurtosis, or null if all values are equal.",
        &["kurtosis(col)"],
        |call| of_doubles(call, Shape(|[n, _, m2, _, m4]| n * m4 / (m2 * m2) - 3.0)),
    ),
];

/// A statistic of the count, which is positive, and the sum of squared deviations.
pub fn spread(call: &mut Call, statistic: fn(f64, f64) -> Option<f64>) -> Result<Expr> {
    of_doubles(call, Spread(statistic))
}

fn of_doubles(call: &mut Call, fold: impl Fold) -> Result<Expr> {
    aggregate(
        call,
        DataType::Double,
        vec![call.expect(0, &DataType::Double)?],
        Folding::of(fold),
    )
}

/// Adds a value to a count, a mean and a sum of squared deviations, and gives its distance from the old mean.
#[inline]
pub fn deviate([n, mean, m2]: &mut [f64; 3], value: f64) -> f64 {
    *n += 1.0;
    let delta = value - *mean;
    let step = delta / *n;
    *mean += step;
    *m2 += delta * (delta - step);
    delta
}

/// Merges two sets of what [`deviate`] keeps.
pub fn pool(state: &mut [f64; 3], later: [f64; 3]) {
    let ([n1, mean1, m1], [n2, mean2, m2]) = (*state, later);
    if n1 == 0.0 {
        *state = later;
    } else if n2 > 0.0 {
        let delta = mean2 - mean1;
        let step = delta / (n1 + n2);
        *state = [n1 + n2, mean1 + step * n2, m1 + m2 + delta * step * n1 * n2];
    }
}

#[derive(Clone, Copy)]
struct Spread(fn(f64, f64) -> Option<f64>);

impl Fold for Spread {
    type Input = f64;
    type State = [f64; 3];
    type Output = f64;

    #[inline]
    fn add(&self, state: &mut [f64; 3], value: f64) {
        deviate(state, value);
    }

    fn merge(&self, state: &mut [f64; 3], later: &[f64; 3]) {
        pool(state, *later);
    }

    fn finish(&self, &[n, _, m2]: &[f64; 3]) -> Result<Option<f64>> {
        Ok(if n > 0.0 { self.0(n, m2) } else { None })
    }
}

/// A statistic of the count, the mean, and the sums of the deviations' second, third and fourth powers.
#[derive(Clone, Copy)]
struct Shape(fn([f64; 5]) -> f64);

impl Fold for Shape {
    type Input = f64;
    type State = [f64; 5];
    type Output = f64;

    fn add(&self, state: &mut [f64; 5], value: f64) {
        let [mut lower @ .., m3, m4] = *state;
        let delta = deviate(&mut lower, value);
        let [n, mean, m2] = lower;
        let step = delta / n;
        let (delta2, step2) = (delta * delta, step * step);
        let m3 = m3 - 3.0 * step * m2 + delta * (delta2 - step2);
        let m4 = m4 - 4.0 * step * m3 - 6.0 * step2 * m2 + delta * (delta * delta2 - step * step2);
        *state = [n, mean, m2, m3, m4];
    }

    fn merge(&self, state: &mut [f64; 5], later: &[f64; 5]) {
        let ([n1, mean1, a2, a3, a4], [n2, mean2, b2, b3, b4]) = (*state, *later);
        if n1 == 0.0 {
            *state = *later;
        } else if n2 > 0.0 {
            let mut lower = [n1, mean1, a2];
            pool(&mut lower, [n2, mean2, b2]);
            let ([n, mean, m2], delta) = (lower, mean2 - mean1);
            let step = delta / n;
            let m3 = a3
                + b3
                + step * step * delta * n1 * n2 * (n1 - n2)
                + 3.0 * step * (n1 * b2 - n2 * a2);
            let m4 = a4
                + b4
                + step * step * step * delta * n1 * n2 * (n1 * n1 - n1 * n2 + n2 * n2)
                + 6.0 * step * step * (n1 * n1 * b2 + n2 * n2 * a2)
                + 4.0 * step * (n1 * b3 - n2 * a3);
            *state = [n, mean, m2, m3, m4];
        }
    }

    fn finish(&self, state: &[f64; 5]) -> Result<Option<f64>> {
        Ok((state[2] != 0.0).then(|| self.0(*state)))
    }
}

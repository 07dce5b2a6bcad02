//! Generalised linear models, by iteratively reweighted least squares.
//!
//! The steps are Spark's, because its penalty is defined by them: each step weighs it against its own total weight.

mod family;

use std::sync::Arc;

use rayon::prelude::*;

pub use family::{Family, Link};

use crate::design::Chunk;
use crate::linear::least_squares::{Curvature, Spread, direct};
use crate::linear::{Normal, Response, Rows, Settings};
use crate::{Stoppable, check};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Glm {
    pub family: Family,
    pub link: Link,
}

pub struct Fitted {
    /// The coefficients, and then the intercept. Some are not finite if the steps diverged.
    pub table: Vec<f64>,
    pub curvature: Curvature,
    pub iterations: usize,
    pub converged: bool,
}

impl Glm {
    pub fn predict(self, margin: f64) -> f64 {
        self.family.confine(self.link.mean(margin))
    }

    /// With `has_offset`, the last feature is an offset: its coefficient is 1, and is left out of the table.
    pub fn fit(self, rows: &Rows, settings: &Settings, has_offset: bool) -> Stoppable<Fitted> {
        let regress = |respond: &(dyn Fn(&Chunk, &mut Response) + Sync),
                       standardize: bool,
                       spread: Spread| {
            let response = |chunk: &&Chunk| {
                check(rows.stop)?;
                let mut response = Response::of(chunk);
                respond(chunk, &mut response);
                Ok(response)
            };
            let responses: Vec<_> = rows
                .chunks
                .par_iter()
                .map(response)
                .collect::<Stoppable<_>>()?;
            let normal = Normal::of(rows, &responses)?;
            let sound = normal.weight > 0.0 && (normal.weight + normal.label_squares).is_finite();
            let normal = Arc::new(if has_offset {
                normal.less_offset()
            } else {
                normal
            });
            let (mut solution, curvature) = direct(
                rows,
                &normal,
                &Settings {
                    standardize,
                    ..*settings
                },
                spread,
            )?;
            if !sound {
                solution.point.fill(f64::NAN);
            }
            Ok((solution.point, curvature))
        };
        let guess = |_: &Chunk, response: &mut Response| {
            for (label, &weight) in response.labels.iter_mut().zip(&response.weights) {
                *label = self.link.margin(self.family.guess(*label, weight));
            }
        };
        let (table, curvature) = regress(&guess, true, Spread::Population)?;
        let linear = (self.family, self.link) == (Family::Gaussian, Link::Power(1.0));
        let mut fitted = Fitted {
            table,
            curvature,
            iterations: usize::from(linear),
            converged: linear,
        };

        while !fitted.converged
            && fitted.iterations < settings.iterations
            && fitted.table.iter().all(|value| value.is_finite())
        {
            let mut whole = fitted.table.clone();
            if has_offset {
                whole.insert(whole.len() - 1, 1.0);
            }
            let (table, curvature) = regress(
                &|chunk, response| self.linearize(chunk, &whole, response),
                false,
                Spread::Unscaled,
            )?;
            let converged = table
                .iter()
                .zip(&fitted.table)
                .all(|(a, b)| (a - b).abs() < settings.tolerance);
            fitted = Fitted {
                table,
                curvature,
                iterations: fitted.iterations + 1,
                converged,
            };
        }
        Ok(fitted)
    }

    /// Turns labels and weights into those of the regression that improves on `table`.
    fn linearize(self, chunk: &Chunk, table: &[f64], response: &mut Response) {
        let mut margins = vec![0.0; chunk.rows()];
        chunk.multiply(0..chunk.rows(), table, 1, &mut margins);
        for ((label, weight), margin) in response
            .labels
            .iter_mut()
            .zip(&mut response.weights)
            .zip(margins)
        {
            let mean = self.predict(margin);
            let slope = self.link.slope(mean);
            *label = margin + (*label - mean) * slope;
            *weight /= slope * slope * self.family.variance(mean);
        }
    }
}

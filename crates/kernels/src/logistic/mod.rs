//! Logistic regression, for a whole grid of settings and each fold of a design matrix.
//!
//! The objective is Spark's: the weighted mean log loss, plus an elastic-net penalty on the coefficients of the
//! standardised features. A solution's point is a table for [`Chunk::multiply`], in the features' own units.

mod curvature;
mod first_order;
mod loss;
mod newton;

use std::sync::atomic::AtomicBool;

use crate::Stoppable;
use crate::design::{Chunk, Design, Moments, class_weights};
use crate::solver::Solution;

#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub l1: f64,
    pub l2: f64,
    /// If false, the penalty is on the coefficients in the features' own units.
    pub standardize: bool,
    pub intercept: bool,
    /// One lane for each class, and not just one for the log-odds.
    pub multinomial: bool,
    pub iterations: usize,
    pub tolerance: f64,
    /// The lowest and highest value of each cell of the table.
    pub bounds: Option<Vec<(f64, f64)>>,
}

/// The rows of one fit.
struct Rows<'a> {
    parts: Vec<Vec<&'a Chunk>>,
    width: usize,
    moments: Moments,
    deviations: Vec<f64>,
    class_weights: Vec<f64>,
    stop: &'a AtomicBool,
}

impl<'a> Rows<'a> {
    fn chunks(&self) -> Vec<&'a Chunk> {
        self.parts.concat()
    }

    fn entries(&self) -> usize {
        self.parts
            .iter()
            .flatten()
            .map(|chunk| chunk.entries() + chunk.rows())
            .sum()
    }

    /// Whether Newton's method is worth a Hessian and its factorisation in each iteration.
    fn suits_newton(&self, settings: &Settings) -> bool {
        let (width, entries) = (self.width, self.entries());
        let cheap = width <= 1024
            || (width <= 4096
                && width.pow(3) <= 500 * entries
                && entries <= 256 * self.moments.rows);
        cheap && !settings.multinomial && settings.bounds.is_none()
    }

    /// With one class and an intercept, Spark's model is an infinite intercept.
    fn certain(&self, settings: &Settings) -> Option<Solution> {
        let mut present =
            (0..self.class_weights.len()).filter(|&class| self.class_weights[class] > 0.0);
        let class = present.next().filter(|_| {
            present.next().is_none() && settings.intercept && settings.bounds.is_none()
        })?;
        let lanes = if settings.multinomial {
            self.class_weights.len()
        } else {
            1
        };
        let mut point = vec![0.0; (self.width + 1) * lanes];
        point[self.width * lanes + class.min(lanes - 1)] = if settings.multinomial || class == 1 {
            f64::INFINITY
        } else {
            f64::NEG_INFINITY
        };
        Some(Solution {
            point,
            history: vec![0.0],
            converged: true,
        })
    }

    /// The best binomial model without features.
    fn log_odds(&self) -> f64 {
        libm::log(self.class_weights[1] / self.class_weights[0])
    }
}

/// Fits on one design matrix, which share what they can.
pub struct Search<'a> {
    design: &'a Design,
    stop: &'a AtomicBool,
    /// The distinct settings, and which of them each grid point has.
    distinct: Vec<Settings>,
    points: Vec<usize>,
    /// By part.
    statistics: Vec<(Moments, Vec<f64>)>,
    /// Where the fits on all the rows ended.
    anchors: Vec<Option<newton::Anchor>>,
}

impl<'a> Search<'a> {
    /// Labels are below `classes`, which is at least 2, and exactly 2 for a setting that is not multinomial.
    pub fn new(
        design: &'a Design,
        classes: usize,
        grid: &[Settings],
        stop: &'a AtomicBool,
    ) -> Stoppable<Self> {
        let mut distinct: Vec<Settings> = Vec::new();
        let position = |settings: &Settings| {
            distinct
                .iter()
                .position(|known| known == settings)
                .unwrap_or_else(|| {
                    distinct.push(settings.clone());
                    distinct.len() - 1
                })
        };
        let points = grid.iter().map(position).collect();
        let describe = |part: &Vec<Chunk>| {
            let chunks: Vec<_> = part.iter().collect();
            Ok((
                Moments::of(&chunks, design.width, stop)?,
                class_weights(&chunks, classes, stop)?,
            ))
        };
        let statistics = design
            .parts
            .iter()
            .map(describe)
            .collect::<Stoppable<_>>()?;
        Ok(Self {
            design,
            stop,
            anchors: vec![None; distinct.len()],
            distinct,
            points,
            statistics,
        })
    }

    fn rows(&self, held_out: Option<usize>) -> Rows<'a> {
        let kept: Vec<usize> = (0..self.design.parts.len())
            .filter(|&part| Some(part) != held_out)
            .collect();
        let (mut moments, mut class_weights) = self.statistics[kept[0]].clone();
        for (more, weights) in kept[1..].iter().map(|&part| &self.statistics[part]) {
            moments = moments.merged(more);
            crate::simd::add_scaled(&mut class_weights, 1.0, weights);
        }
        let parts = kept
            .iter()
            .map(|&part| self.design.parts[part].iter().collect())
            .collect();
        Rows {
            parts,
            width: self.design.width,
            deviations: moments.deviations(),
            moments,
            class_weights,
            stop: self.stop,
        }
    }

    /// Whether to fit on all the rows first, so that the folds can start from there. A start that has seen the
    /// held-out rows is harmless only if the fold forgets it, as it does when rows far outnumber features.
    pub fn gains_from_whole_fit(&self) -> bool {
        let rows = self.rows(None);
        let tall = rows.moments.rows >= (256 * rows.width).max(50_000);
        tall && self.design.parts.len() > 2
            && self
                .distinct
                .iter()
                .any(|settings| rows.suits_newton(settings))
    }

    /// A solution for each grid point, on every part but the one held out.
    pub fn fit(&mut self, held_out: Option<usize>) -> Stoppable<Vec<Solution>> {
        let rows = self.rows(held_out);
        let mut solutions: Vec<Option<Solution>> = self
            .distinct
            .iter()
            .map(|settings| rows.certain(settings))
            .collect();
        let open = (0..solutions.len()).filter(|&at| solutions[at].is_none());
        let (second_order, mut others): (Vec<_>, Vec<_>) =
            open.partition(|&at| rows.suits_newton(&self.distinct[at]));

        for group in second_order.chunks(newton::group_size(rows.width)) {
            let start = |&at: &usize| {
                newton::Descent::new(
                    &rows,
                    &self.distinct[at],
                    self.anchors[at].as_ref().zip(held_out),
                )
            };
            for (&at, (solution, anchor)) in group
                .iter()
                .zip(newton::solve(&rows, group.iter().map(start).collect())?)
            {
                solutions[at] = Some(solution);
                if held_out.is_none() {
                    self.anchors[at] = anchor;
                }
            }
        }

        // Down the path from the strongest penalty, each fit starts where the one before it ended.
        let strength = |at: usize| self.distinct[at].l1 + self.distinct[at].l2;
        others.sort_by(|&a, &b| strength(b).total_cmp(&strength(a)));
        for (position, &at) in others.iter().enumerate() {
            let settings = &self.distinct[at];
            let same_but_for_penalty = |&&other: &&usize| {
                Settings {
                    l1: settings.l1,
                    l2: settings.l2,
                    ..self.distinct[other].clone()
                } == *settings
            };
            let earlier = others[..position]
                .iter()
                .rev()
                .find(same_but_for_penalty)
                .and_then(|&other| solutions[other].as_ref());
            let start = earlier
                .filter(|earlier| earlier.converged && strength(at) > 0.0)
                .map(|earlier| &earlier.point[..]);
            solutions[at] = Some(first_order::solve(&rows, settings, start)?);
        }
        Ok(self
            .points
            .iter()
            .filter_map(|&at| solutions[at].clone())
            .collect())
    }
}

#[cfg(test)]
mod tests;

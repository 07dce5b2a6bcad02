//! Proximal Newton for binomial models, many at a time.
//!
//! The models advance together, so one pass over the rows gives all their gradients. Gradients are exact, which
//! decides the answer; Hessians only decide the speed, so one serves every model near it for as long as it works.

use std::sync::Arc;

use rayon::prelude::*;

use super::curvature::Curvature;
use super::{Rows, Settings, loss};
use crate::Stoppable;
use crate::simd::{add_scaled, dot};
use crate::solver::{Penalty, Quadratic, Solution};

/// How far from its own model, by [`Curvature::distance`], a Hessian is used.
const REACH: f64 = 0.2;
/// A Hessian is replaced when a step promises more than this share of what the step before it did.
const SLOW: f64 = 0.1;
/// Below this many stored values a Hessian costs too little to be worth sharing.
const FEW_ENTRIES: usize = 200_000;
/// With no more iterations than this to spend, each gets an exact Hessian.
const FEW_ITERATIONS: usize = 8;
/// The share of the tolerance that the last step may promise. It is taken, so much less than that is left.
const LAST_STEP: f64 = 0.1;

/// How many models advance together. Each may come to hold a Hessian of its own.
pub fn group_size(width: usize) -> usize {
    ((1 << 25) / (width * width).max(1)).clamp(1, 40)
}

/// The last model that a fit on all the parts evaluated. A fold that starts there has its first gradient for free.
#[derive(Clone)]
pub struct Anchor {
    point: Vec<f64>,
    /// By part: the summed gradient, and then the summed loss.
    sums: Vec<Vec<f64>>,
    curvature: Arc<Curvature>,
}

/// One model's progress.
pub struct Descent<'a> {
    settings: &'a Settings,
    penalty: Penalty,
    /// The best point so far, with its sums by part.
    point: Vec<f64>,
    sums: Vec<Vec<f64>>,
    history: Vec<f64>,
    curvature: Option<Arc<Curvature>>,
    /// The end of the Newton step, the decrease that it promises, and the share of it to try next.
    target: Vec<f64>,
    promise: f64,
    share: f64,
    wants_curvature: bool,
    stage: Stage,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// The trial point awaits its loss and gradient.
    Evaluate,
    /// The point awaits its step.
    Step,
    Done {
        converged: bool,
    },
}

impl<'a> Descent<'a> {
    /// Starts without features, or from an anchor less the part that is held out.
    pub fn new(rows: &Rows, settings: &'a Settings, anchor: Option<(&Anchor, usize)>) -> Self {
        let units = || {
            rows.deviations
                .iter()
                .map(|&deviation| if settings.standardize { deviation } else { 1.0 })
        };
        let penalty = Penalty {
            l1: units().map(|unit| settings.l1 * unit).collect(),
            l2: units().map(|unit| settings.l2 * unit * unit).collect(),
        };
        let mut point = vec![0.0; rows.width + 1];
        point[rows.width] = if settings.intercept {
            rows.log_odds()
        } else {
            0.0
        };
        let mut descent = Self {
            settings,
            penalty,
            target: point.clone(),
            point,
            sums: Vec::new(),
            history: Vec::new(),
            curvature: None,
            promise: f64::INFINITY,
            share: 1.0,
            wants_curvature: false,
            stage: Stage::Evaluate,
        };
        if let Some((anchor, held_out)) = anchor {
            descent.curvature = Some(anchor.curvature.clone());
            descent.target.clone_from(&anchor.point);
            // A feature that only the held-out rows vary gets no coefficient.
            for j in (0..rows.width).filter(|&j| rows.deviations[j] == 0.0) {
                descent.target[rows.width] += std::mem::take(&mut descent.target[j])
                    * rows.moments.mean[j]
                    * f64::from(settings.intercept);
            }
            if descent.target == anchor.point {
                let mut sums = anchor.sums.clone();
                sums.remove(held_out);
                descent.judge(rows, sums);
            }
        }
        descent
    }

    fn trial(&self) -> Vec<f64> {
        match self.share {
            1.0 => self.target.clone(),
            share => self
                .point
                .iter()
                .zip(&self.target)
                .map(|(from, to)| from + share * (to - from))
                .collect(),
        }
    }

    /// Moves to the trial point if it is low enough, and otherwise tries a shorter step.
    fn judge(&mut self, rows: &Rows, sums: Vec<Vec<f64>>) {
        let trial = self.trial();
        let objective = sums.iter().map(|part| part[trial.len()]).sum::<f64>()
            / rows.moments.weight
            + self.penalty.at(&trial);
        // The allowance is for rounding in the sums.
        let enough =
            |last: &f64| objective <= last - 1e-4 * self.share * self.promise + 1e-13 * last;
        if self.history.last().is_none_or(enough) {
            (self.point, self.sums, self.stage) = (trial, sums, Stage::Step);
            self.history.push(objective);
        } else {
            self.share *= 0.3;
            self.wants_curvature = true;
            if self.share < 1e-14 {
                self.stage = Stage::Done { converged: false };
            }
        }
    }

    fn step(&mut self, rows: &Rows) -> Stoppable<()> {
        let Some(curvature) = &self.curvature else {
            return Ok(());
        };
        let (gram, width) = (&curvature.gram, rows.width);
        let mut gradient = vec![0.0; width + 1];
        self.sums
            .iter()
            .for_each(|part| add_scaled(&mut gradient, 1.0 / rows.moments.weight, part));
        let level = if self.settings.intercept {
            gradient[width]
        } else {
            0.0
        };
        add_scaled(&mut gradient, -level, &gram.centre);

        let start = &self.point[..width];
        let problem = Quadratic {
            hessian: &gram.matrix,
            gradient: &gradient[..width],
            start,
            penalty: &self.penalty,
            scales: &rows.deviations,
        };
        let (mut target, decrease) = problem.minimize(rows.stop)?;
        let moves: Vec<f64> = target
            .iter()
            .zip(start)
            .map(|(to, from)| to - from)
            .collect();
        target.push(self.point[width] - level / gram.weight - dot(&gram.centre, &moves));
        let promise = decrease + 0.5 * level * level / gram.weight;

        let objective = self.history[self.history.len() - 1];
        // The floor on the objective ends the endless descent on separable rows.
        let converged =
            promise <= (LAST_STEP * self.settings.tolerance * objective.max(1e-2)).max(1e-18);
        self.wants_curvature = promise > SLOW * self.promise;
        (self.target, self.promise, self.share) = (target, promise, 1.0);
        self.stage = Stage::Evaluate;
        if self.history.len() > self.settings.iterations {
            self.share = 0.0;
            self.stage = Stage::Done {
                converged: converged && promise.is_finite(),
            };
        } else if converged {
            self.history.push(objective - promise.max(0.0));
            self.stage = Stage::Done { converged };
        } else if !promise.is_finite() {
            self.stage = Stage::Done { converged: false };
        }
        Ok(())
    }

    fn finish(self) -> (Solution, Option<Anchor>) {
        let converged = self.stage == Stage::Done { converged: true };
        let point = if converged {
            self.trial()
        } else {
            self.point.clone()
        };
        // Nearly separable rows leave directions that a fold would not correct, and a short run corrects none.
        let forgettable = converged
            && self.history.last() > Some(&(0.01 * self.history[0]))
            && self.settings.iterations > FEW_ITERATIONS;
        let anchor = self
            .curvature
            .filter(|_| forgettable)
            .map(|curvature| Anchor {
                point: self.point,
                sums: self.sums,
                curvature,
            });
        (
            Solution {
                point,
                history: self.history,
                converged,
            },
            anchor,
        )
    }
}

pub fn solve(
    rows: &Rows,
    mut descents: Vec<Descent>,
) -> Stoppable<Vec<(Solution, Option<Anchor>)>> {
    while descents
        .iter()
        .any(|descent| !matches!(descent.stage, Stage::Done { .. }))
    {
        if descents.iter().any(|descent| descent.stage == Stage::Step) {
            assign_curvatures(rows, &mut descents)?;
            let waiting: Vec<_> = descents
                .iter_mut()
                .filter(|descent| descent.stage == Stage::Step)
                .collect();
            waiting
                .into_par_iter()
                .with_max_len(1)
                .try_for_each(|descent| descent.step(rows))?;
        } else {
            evaluate(
                rows,
                descents
                    .iter_mut()
                    .filter(|descent| descent.stage == Stage::Evaluate)
                    .collect(),
            )?;
        }
    }
    Ok(descents.into_iter().map(Descent::finish).collect())
}

/// One pass for all the trial points. Equal points, as at the start, share a lane.
fn evaluate(rows: &Rows, descents: Vec<&mut Descent>) -> Stoppable<()> {
    let mut trials: Vec<Vec<f64>> = Vec::new();
    let lane_of = |descent: &&mut Descent| {
        let trial = descent.trial();
        trials
            .iter()
            .position(|known| *known == trial)
            .unwrap_or_else(|| {
                trials.push(trial);
                trials.len() - 1
            })
    };
    let own_lanes: Vec<usize> = descents.iter().map(lane_of).collect();
    let lanes = if trials.len() <= 2 {
        trials.len()
    } else {
        trials.len().next_multiple_of(4)
    };
    let mut table = vec![0.0; (rows.width + 1) * lanes];
    for (lane, trial) in trials.iter().enumerate() {
        table[lane..]
            .iter_mut()
            .step_by(lanes)
            .zip(trial)
            .for_each(|(cell, value)| *cell = *value);
    }
    let parts = rows
        .parts
        .iter()
        .map(|part| loss::binomial(part, &table, lanes, rows.stop))
        .collect::<Stoppable<Vec<_>>>()?;
    for (descent, lane) in descents.into_iter().zip(own_lanes) {
        descent.judge(
            rows,
            parts
                .iter()
                .map(|sums| sums[lane..].iter().step_by(lanes).copied().collect())
                .collect(),
        );
    }
    Ok(())
}

/// Gives each model that awaits its step a Hessian: its own, the nearest one known, or a new one.
fn assign_curvatures(rows: &Rows, descents: &mut [Descent]) -> Stoppable<()> {
    let cheap = rows.entries() < FEW_ENTRIES;
    let mut fresh: Vec<Arc<Curvature>> = Vec::new();
    for descent in descents
        .iter_mut()
        .filter(|descent| descent.stage == Stage::Step)
    {
        let exact = cheap || descent.settings.iterations <= FEW_ITERATIONS;
        let reach = match (exact, descent.wants_curvature) {
            (true, _) => 0.0,
            (false, true) => REACH / 4.0,
            (false, false) => REACH,
        };
        let own = descent
            .curvature
            .take()
            .filter(|_| !descent.wants_curvature);
        let known = fresh
            .iter()
            .chain(&own)
            .filter(|known| known.has_intercept == descent.settings.intercept);
        let distance = |known: &Curvature| {
            if known.point == descent.point {
                0.0
            } else if exact {
                f64::INFINITY
            } else {
                known.distance(&descent.point)
            }
        };
        let nearest = known
            .map(|known| (distance(known), known))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        descent.curvature = nearest
            .filter(|(distance, _)| *distance <= reach)
            .map(|(_, known)| known.clone());
        if descent.curvature.is_none() {
            fresh.push(Arc::new(Curvature::at(
                rows,
                &descent.point,
                descent.settings.intercept,
            )?));
            descent.curvature = fresh.last().cloned();
        }
    }
    Ok(())
}

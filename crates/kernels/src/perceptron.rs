//! A network of sigmoid layers under a softmax.
//!
//! The weights are in Spark's order. Each layer has a row for each of its inputs and then one of biases, which is
//! also the table that [`Chunk::multiply`] takes.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use tindra_linalg::add_cross_product;

use crate::design::{Chunk, sum};
use crate::simd::{add_scaled, dot, exp_of_negative, vectorized};
use crate::solver::{Limits, Penalty, Solution, quasi_newton};
use crate::{Stoppable, VectorView, check};

/// Rows that go through the network together.
const BLOCK_ROWS: usize = 128;

#[derive(Clone, Debug)]
pub struct Layer {
    pub inputs: usize,
    pub outputs: usize,
    /// Where its weights and biases are.
    pub span: Range<usize>,
}

/// At least one layer.
#[derive(Clone, Debug)]
pub struct Network(pub Vec<Layer>);

#[inline(always)]
fn squash(values: &mut [f64]) {
    for value in values {
        let tail = exp_of_negative(-value.abs());
        *value = if *value < 0.0 { tail } else { 1.0 } / (1.0 + tail);
    }
}

#[inline(always)]
fn transpose(matrix: &[f64], columns: usize, out: &mut Vec<f64>) {
    let rows = matrix.len() / columns;
    out.resize(matrix.len(), 0.0);
    for (column, line) in out.chunks_exact_mut(rows).enumerate() {
        line.iter_mut()
            .zip(matrix.chunks_exact(columns))
            .for_each(|(cell, row)| *cell = row[column]);
    }
}

impl Network {
    /// From two or more sizes above 0, with the inputs first. None if there would be more than `most` weights.
    pub fn new(sizes: &[usize], most: usize) -> Option<Self> {
        let (mut layers, mut end) = (Vec::new(), 0usize);
        for pair in sizes.windows(2) {
            let start = end;
            end = (pair[0] + 1)
                .checked_mul(pair[1])?
                .checked_add(start)
                .filter(|&end| end <= most)?;
            layers.push(Layer {
                inputs: pair[0],
                outputs: pair[1],
                span: start..end,
            });
        }
        Some(Self(layers))
    }

    pub fn features(&self) -> usize {
        self.0[0].inputs
    }

    pub fn classes(&self) -> usize {
        self.0[self.0.len() - 1].outputs
    }

    /// How many weights there are.
    pub fn size(&self) -> usize {
        self.0[self.0.len() - 1].span.end
    }

    /// Writes the last layer's outputs before the softmax. A row's do not depend on the other rows.
    pub fn predict(&self, weights: &[f64], vectors: &[VectorView], raw: &mut [f64]) {
        let (mut below, mut above) = (Vec::new(), Vec::new());
        vectorized(
            #[inline(always)]
            || {
                for (vector, raw) in vectors.iter().zip(raw.chunks_exact_mut(self.classes())) {
                    for (depth, layer) in self.0.iter().enumerate() {
                        let table = &weights[layer.span.clone()];
                        std::mem::swap(&mut below, &mut above);
                        above.clear();
                        above.extend_from_slice(&table[layer.inputs * layer.outputs..]);
                        let input = if depth == 0 {
                            *vector
                        } else {
                            squash(&mut below);
                            VectorView::dense(&below)
                        };
                        input.for_each(
                            #[inline(always)]
                            |unit, value| {
                                add_scaled(&mut above, value, &table[unit * layer.outputs..])
                            },
                        );
                    }
                    raw.copy_from_slice(&above);
                }
            },
        );
    }

    /// The mean cross-entropy, and its gradient.
    fn loss(
        &self,
        chunks: &[&Chunk],
        weights: &[f64],
        gradient: &mut [f64],
        stop: &AtomicBool,
    ) -> Stoppable<f64> {
        let reversed = |layer: &Layer| {
            let mut reversed = Vec::new();
            transpose(
                &weights[layer.span.clone()][..layer.inputs * layer.outputs],
                layer.outputs,
                &mut reversed,
            );
            reversed
        };
        let reversed: Vec<_> = self.0[1..].iter().map(reversed).collect();
        let sums = sum(chunks, weights.len() + 1, stop, |sums, chunk| {
            let mut pass = Pass {
                layers: &self.0,
                weights,
                reversed: &reversed,
                outputs: vec![Vec::new(); self.0.len()],
                turned: Vec::new(),
            };
            for first in (0..chunk.rows())
                .step_by(BLOCK_ROWS)
                .take_while(|_| check(stop).is_ok())
            {
                let rows = first..chunk.rows().min(first + BLOCK_ROWS);
                vectorized(
                    #[inline(always)]
                    || {
                        sums[weights.len()] += pass.forward(chunk, rows.clone());
                        pass.backward(chunk, rows, sums);
                    },
                );
            }
        })?;
        check(stop)?;
        let rows = chunks.iter().map(|chunk| chunk.rows()).sum::<usize>() as f64;
        gradient
            .iter_mut()
            .zip(&sums)
            .for_each(|(slope, sum)| *slope = sum / rows);
        Ok(sums[weights.len()] / rows)
    }

    /// Trains by L-BFGS. Labels are below [`Self::classes`].
    pub fn fit(
        &self,
        chunks: &[&Chunk],
        start: Vec<f64>,
        limits: &Limits,
        stop: &AtomicBool,
    ) -> Stoppable<Solution> {
        let free = Penalty {
            l1: vec![0.0; start.len()],
            l2: vec![0.0; start.len()],
        };
        quasi_newton(
            &mut |weights, gradient| self.loss(chunks, weights, gradient, stop),
            start,
            &free,
            limits,
        )
    }

    /// Trains by gradient descent. As in Spark, it ends when a step is small against the weights.
    pub fn descend(
        &self,
        chunks: &[&Chunk],
        mut point: Vec<f64>,
        step: f64,
        limits: &Limits,
        stop: &AtomicBool,
    ) -> Stoppable<Solution> {
        let mut gradient = vec![0.0; point.len()];
        let (mut history, mut converged) =
            (vec![self.loss(chunks, &point, &mut gradient, stop)?], false);
        while !converged && history.len() <= limits.iterations {
            add_scaled(&mut point, -step, &gradient);
            let moved = step * dot(&gradient, &gradient).sqrt();
            converged =
                history.len() > 1 && moved < limits.tolerance * dot(&point, &point).sqrt().max(1.0);
            history.push(self.loss(chunks, &point, &mut gradient, stop)?);
        }
        Ok(Solution {
            point,
            history,
            converged,
        })
    }
}

/// One block's way up the network and back.
struct Pass<'a> {
    layers: &'a [Layer],
    weights: &'a [f64],
    /// The transposed weights of each layer but the first.
    reversed: &'a [Vec<f64>],
    /// Each layer's outputs, row by row. On the way back, the loss's derivatives take their place.
    outputs: Vec<Vec<f64>>,
    turned: Vec<f64>,
}

impl Pass<'_> {
    /// Gives the summed loss, and leaves its derivatives in the last layer.
    #[inline(always)]
    fn forward(&mut self, chunk: &Chunk, rows: Range<usize>) -> f64 {
        for (depth, layer) in self.layers.iter().enumerate() {
            let (table, (below, above)) = (
                &self.weights[layer.span.clone()],
                self.outputs.split_at_mut(depth),
            );
            let (outputs, (weights, biases)) =
                (&mut above[0], table.split_at(layer.inputs * layer.outputs));
            outputs.resize(rows.len() * layer.outputs, 0.0);
            let Some(inputs) = below.last_mut() else {
                chunk.multiply(rows.clone(), table, layer.outputs, outputs);
                continue;
            };
            squash(inputs);
            transpose(inputs, layer.inputs, &mut self.turned);
            outputs
                .chunks_exact_mut(layer.outputs)
                .for_each(|row| row.copy_from_slice(biases));
            add_cross_product(outputs, &self.turned, weights, layer.inputs);
        }
        let (top, mut loss) = (self.layers.len() - 1, 0.0);
        let (raw, classes, labels) = (
            &mut self.outputs[top],
            self.layers[top].outputs,
            &chunk.labels()[rows],
        );
        for (raw, &label) in raw.chunks_exact_mut(classes).zip(labels) {
            let largest = raw.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            raw.iter_mut().for_each(|value| *value -= largest);
            loss -= raw[label as usize];
        }
        for value in raw.iter_mut() {
            *value = exp_of_negative(*value);
        }
        for (odds, &label) in raw.chunks_exact_mut(classes).zip(labels) {
            let total: f64 = odds.iter().sum();
            loss += libm::log(total);
            odds.iter_mut().for_each(|odds| *odds /= total);
            odds[label as usize] -= 1.0;
        }
        loss
    }

    #[inline(always)]
    fn backward(&mut self, chunk: &Chunk, rows: Range<usize>, gradient: &mut [f64]) {
        let mut passed = Vec::new();
        for (depth, layer) in self.layers.iter().enumerate().rev() {
            let (table, (below, above)) = (
                &mut gradient[layer.span.clone()],
                self.outputs.split_at_mut(depth),
            );
            let errors = &above[0];
            let Some(inputs) = below.last_mut() else {
                return chunk.accumulate(rows, errors, layer.outputs, table);
            };
            let (weights, biases) = table.split_at_mut(layer.inputs * layer.outputs);
            add_cross_product(weights, inputs, errors, rows.len());
            errors
                .chunks_exact(layer.outputs)
                .for_each(|row| add_scaled(biases, 1.0, row));
            transpose(errors, layer.outputs, &mut self.turned);
            passed.clear();
            passed.resize(inputs.len(), 0.0);
            add_cross_product(
                &mut passed,
                &self.turned,
                &self.reversed[depth - 1],
                layer.outputs,
            );
            for (input, error) in inputs.iter_mut().zip(&passed) {
                *input = error * *input * (1.0 - *input);
            }
        }
    }
}

//! Guessing how many rows a plan gives.
//!
//! A guess rests on the sources' sizes alone, never on the columns read or on whether a cache is filled, so a
//! DataFrame has the same join order, and the same row order, in every query that uses it.

use tindra_expr::{Expr, Operator};

use crate::{JoinType, Node};

#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub rows: f64,
    /// The rows before any filter, which bounds the distinct values of a key.
    pub unfiltered: f64,
}

impl Estimate {
    fn exactly(rows: f64) -> Self {
        Self {
            rows: rows.max(1.0),
            unfiltered: rows.max(1.0),
        }
    }

    fn scaled(self, factor: f64) -> Self {
        Self {
            rows: (self.rows * factor).max(1.0),
            ..self
        }
    }
}

fn selectivity(condition: &Expr) -> f64 {
    match condition.operator() {
        Some((Operator::Equal | Operator::NullSafeEqual | Operator::IsNull, _)) => 0.1,
        Some((Operator::IsNotNull, _)) => 0.95,
        Some((Operator::Not, [inner])) => 1.0 - selectivity(inner),
        Some((Operator::And, parts)) => parts.iter().map(selectivity).product(),
        Some((Operator::Or, parts)) => {
            1.0 - parts
                .iter()
                .map(|part| 1.0 - selectivity(part))
                .product::<f64>()
        }
        Some(_) => 0.4,
        None => 0.2,
    }
}

pub fn estimate(node: &Node) -> Estimate {
    match node {
        Node::Scan { source, .. } => Estimate::exactly(source.size().rows),
        Node::OneRow => Estimate::exactly(1.0),
        Node::Working { .. } => Estimate::exactly(100.0),
        Node::Filter { input, conditions } => {
            estimate(input).scaled(conditions.iter().map(selectivity).product())
        }
        Node::Aggregate { keys, .. } if keys.is_empty() => Estimate::exactly(1.0),
        Node::Aggregate { input, .. } => Estimate::exactly(estimate(input).rows / 4.0),
        Node::Expand { input, values, .. } => estimate(input).scaled(values.len() as f64),
        Node::Generate { input, .. } => estimate(input).scaled(4.0),
        Node::Union { branches, .. } => Estimate::exactly(
            branches
                .iter()
                .map(|branch| estimate(&branch.plan).rows)
                .sum(),
        ),
        Node::Recursive { anchor, .. } => estimate(&anchor.plan).scaled(10.0),
        Node::Cache { input, .. } => estimate(&input.plan),
        Node::Sort {
            input,
            fetch: Some(count),
            ..
        }
        | Node::Limit {
            input,
            fetch: Some(count),
            ..
        }
        | Node::Tail { input, count } => {
            let all = estimate(input);
            Estimate {
                rows: all.rows.min(*count as f64).max(1.0),
                ..all
            }
        }
        Node::Extend { input, .. }
        | Node::Number { input, .. }
        | Node::Window { input, .. }
        | Node::Sort { input, .. }
        | Node::Limit { input, .. } => estimate(input),
        Node::Join(join) => {
            let (left, right) = (estimate(&join.left), estimate(&join.right));
            // The smaller table's key is taken to be unique, as a foreign key's target is.
            let distinct = if join.conditions.is_empty() {
                1.0
            } else {
                left.unfiltered.min(right.unfiltered)
            };
            let matched = (left.rows * right.rows / distinct).max(1.0);
            let rows = match join.kind {
                JoinType::Inner => matched,
                JoinType::Left => matched.max(left.rows),
                JoinType::Right => matched.max(right.rows),
                JoinType::Full => matched.max(left.rows).max(right.rows),
                JoinType::Semi | JoinType::Anti => return left.scaled(0.5),
                JoinType::Mark(_) => return left,
            };
            Estimate {
                rows,
                unfiltered: left.unfiltered.max(right.unfiltered).max(rows),
            }
        }
    }
}

//! A plan over one row, evaluated on the calling thread with nothing left to plan.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray};
use hashbrown::HashMap;
use tindra_algebra::{ColumnSet, Definition, Node};
use tindra_expr::{ColumnId, Expr, Rows, Source};
use tindra_plan::Result;

/// Evaluation recurses on the caller's stack, which is small.
const MAX_DEPTH: usize = 200;

enum Step {
    Define(Definition),
    Require(Expr),
}

/// A chain of new columns and filters over one source.
pub struct Inline {
    /// The source's columns that are read, each with its position there.
    inputs: Vec<(usize, ColumnId)>,
    steps: Vec<Step>,
    outputs: Vec<Expr>,
}

fn is_shallow(expr: &Expr, room: usize) -> bool {
    room > 0
        && expr
            .children()
            .iter()
            .all(|child| is_shallow(child, room - 1))
}

impl Inline {
    /// None if the plan has any other operator or source. `outputs` picks what to compute, given a test for the position of
    /// the source's column that an expression merely passes on.
    pub fn new(
        mut node: &Node,
        table: &Arc<dyn Source>,
        outputs: impl FnOnce(&dyn Fn(&Expr) -> Option<usize>) -> Vec<Expr>,
    ) -> Option<Self> {
        // Both lists run from the last to the first.
        let (mut waiting, mut filters) = (Vec::new(), Vec::new());
        let scanned = loop {
            node = match node {
                Node::Extend { input, definitions } => {
                    waiting.extend(
                        definitions
                            .iter()
                            .rev()
                            .map(|definition| (definition.id, &definition.expr)),
                    );
                    input
                }
                Node::Filter { input, conditions } => {
                    filters.extend(conditions.iter().rev());
                    input
                }
                // SQL gives the columns of `__THIS__` new ids in this way.
                Node::Union { branches, columns } if let [only] = &branches[..] => {
                    waiting.extend(columns.iter().copied().zip(&only.values));
                    &only.plan
                }
                Node::Scan {
                    source, columns, ..
                } if Arc::ptr_eq(source, table) => break columns,
                _ => return None,
            };
        };
        let mut origins: HashMap<ColumnId, usize> = scanned.iter().copied().zip(0..).collect();
        for (id, expr) in waiting.iter().rev() {
            if let Some(&position) = expr.column_id().and_then(|renamed| origins.get(&renamed)) {
                origins.insert(*id, position);
            }
        }
        let outputs = outputs(&|expr| origins.get(&expr.column_id()?).copied());
        let mut exprs = waiting
            .iter()
            .map(|(_, expr)| *expr)
            .chain(filters.iter().copied())
            .chain(&outputs);
        if !exprs.all(|expr| is_shallow(expr, MAX_DEPTH)) {
            return None;
        }

        // A column is computed as late as it can be, so that, as in a query, a row that is filtered out raises no error.
        let (mut steps, mut read) = (Vec::new(), ColumnSet::new());
        let mut prepare = |exprs: &[Expr], steps: &mut Vec<Step>| {
            let note = |expr: &Expr, read: &mut ColumnSet| {
                expr.for_each_column(&mut |id| _ = read.insert(id))
            };
            exprs.iter().for_each(|expr| note(expr, &mut read));
            let first = steps.len();
            waiting.retain(|(id, expr)| {
                let wanted = read.contains(id);
                if wanted {
                    note(expr, &mut read);
                    steps.push(Step::Define(Definition {
                        id: *id,
                        expr: expr.folded(),
                    }));
                }
                !wanted
            });
            steps[first..].reverse();
        };
        for condition in filters.into_iter().rev() {
            prepare(std::slice::from_ref(condition), &mut steps);
            steps.push(Step::Require(condition.folded()));
        }
        prepare(&outputs, &mut steps);
        let inputs = scanned
            .iter()
            .copied()
            .enumerate()
            .filter(|(_, id)| read.contains(id))
            .collect();
        Some(Self {
            inputs,
            steps,
            outputs,
        })
    }

    /// The positions of the source's columns that it reads, ascending.
    pub fn reads(&self) -> impl Iterator<Item = usize> {
        self.inputs.iter().map(|(position, _)| *position)
    }

    pub fn outputs(&self) -> &[Expr] {
        &self.outputs
    }

    /// The outputs, or none if the row is filtered out. `input` is asked for each of [`Self::reads`] in turn.
    pub fn run(
        &self,
        mut input: impl FnMut(usize) -> Result<ArrayRef>,
    ) -> Result<Option<Vec<ArrayRef>>> {
        let mut row = Rows::new(1);
        for &(position, id) in &self.inputs {
            row.insert(id, input(position)?);
        }
        for step in &self.steps {
            match step {
                Step::Define(Definition { id, expr }) => {
                    row.insert(*id, expr.evaluate_to_array(&row)?)
                }
                Step::Require(condition) => {
                    let verdict = condition.evaluate(&row)?;
                    if verdict.inner().is_null(0) || !verdict.inner().as_boolean().value(0) {
                        return Ok(None);
                    }
                }
            }
        }
        self.outputs
            .iter()
            .map(|expr| expr.evaluate_to_array(&row))
            .collect::<Result<_>>()
            .map(Some)
    }
}

//! Presents an [`Accumulator`] to DataFusion's aggregation operator.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use arrow::array::{Array, ArrayRef, BooleanArray};
use arrow::buffer::NullBuffer;
use arrow::datatypes::{DataType as Arrow, Field, FieldRef};
use datafusion_common::{Result as Outcome, ScalarValue};
use datafusion_expr::function::{AccumulatorArgs, StateFieldsArgs};
use datafusion_expr::{AggregateUDFImpl, EmitTo, GroupsAccumulator, Signature, Volatility};
use tindra_expr::to_datafusion;
use tindra_plan::Result;

use super::{Accumulator, Batch};
use crate::storage::convert;

pub struct Function {
    name: String,
    blank: Arc<dyn Accumulator>,
    result: Arrow,
    state: Arrow,
    signature: Signature,
}

impl Function {
    pub fn new(name: &str, blank: Arc<dyn Accumulator>, result: Arrow) -> Result<Self> {
        let state = blank.fresh().state(0)?.data_type().clone();
        Ok(Self {
            // DataFusion knows `min` and `max` by name, and reads theirs in mid-stream, which would empty ours.
            name: format!("spark_{name}"),
            blank,
            result,
            state,
            signature: Signature::variadic_any(Volatility::Immutable),
        })
    }

    fn grouped(&self) -> Grouped {
        Grouped {
            accumulator: self.blank.fresh(),
            total: 0,
            set_aside: None,
            result: self.result.clone(),
        }
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.blank, &other.blank)
    }
}

impl Eq for Function {}

impl Hash for Function {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl AggregateUDFImpl for Function {
    fn name(&self) -> &str {
        &self.name
    }

    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn return_type(&self, _: &[Arrow]) -> Outcome<Arrow> {
        Ok(self.result.clone())
    }

    fn state_fields(&self, arguments: StateFieldsArgs) -> Outcome<Vec<FieldRef>> {
        Ok(vec![Arc::new(Field::new(
            format!("{}[state]", arguments.name),
            self.state.clone(),
            true,
        ))])
    }

    fn accumulator(&self, _: AccumulatorArgs) -> Outcome<Box<dyn datafusion_expr::Accumulator>> {
        Ok(Box::new(Whole {
            grouped: Grouped {
                total: 1,
                ..self.grouped()
            },
            zeros: Vec::new(),
        }))
    }

    fn groups_accumulator_supported(&self, _: AccumulatorArgs) -> bool {
        true
    }

    fn create_groups_accumulator(&self, _: AccumulatorArgs) -> Outcome<Box<dyn GroupsAccumulator>> {
        Ok(Box::new(self.grouped()))
    }
}

struct Grouped {
    accumulator: Box<dyn Accumulator>,
    total: usize,
    /// The states of all groups, once some have been emitted and until more rows come.
    set_aside: Option<ArrayRef>,
    result: Arrow,
}

impl Grouped {
    fn loaded(&self, states: &ArrayRef) -> Result<Box<dyn Accumulator>> {
        let mut accumulator = self.accumulator.fresh();
        accumulator.merge(states, &Vec::from_iter(0..states.len()), states.len())?;
        Ok(accumulator)
    }

    fn resumed(&mut self, total: usize) -> Result<&mut dyn Accumulator> {
        if let Some(states) = self.set_aside.take() {
            self.accumulator = self.loaded(&states)?;
        }
        self.total = total;
        Ok(&mut *self.accumulator)
    }

    fn taken(&mut self) -> (Box<dyn Accumulator>, usize) {
        let fresh = self.accumulator.fresh();
        (
            std::mem::replace(&mut self.accumulator, fresh),
            std::mem::take(&mut self.total),
        )
    }

    fn states(&mut self, emit: EmitTo) -> Result<ArrayRef> {
        let (accumulator, total) = self.taken();
        let states = self
            .set_aside
            .take()
            .map_or_else(|| accumulator.state(total), Ok)?;
        let EmitTo::First(count) = emit else {
            return Ok(states);
        };
        self.set_aside = Some(states.slice(count, states.len() - count));
        Ok(states.slice(0, count))
    }

    fn answers(&mut self, emit: EmitTo) -> Result<ArrayRef> {
        let (accumulator, total) = if emit == EmitTo::All && self.set_aside.is_none() {
            self.taken()
        } else {
            let states = self.states(emit)?;
            (self.loaded(&states)?, states.len())
        };
        convert(accumulator.finish(total)?, &self.result)
    }
}

fn passing(filter: &BooleanArray) -> NullBuffer {
    NullBuffer::new(filter.nulls().map_or_else(
        || filter.values().clone(),
        |nulls| filter.values() & nulls.inner(),
    ))
}

impl GroupsAccumulator for Grouped {
    fn update_batch(
        &mut self,
        columns: &[ArrayRef],
        groups: &[usize],
        filter: Option<&BooleanArray>,
        total: usize,
    ) -> Outcome<()> {
        let kept = filter.map(passing);
        let batch = Batch {
            columns,
            groups,
            kept: kept.as_ref(),
            total,
        };
        self.resumed(total)
            .and_then(|accumulator| accumulator.update(&batch))
            .map_err(to_datafusion)
    }

    fn merge_batch(&mut self, states: &[ArrayRef], groups: &[usize], total: usize) -> Outcome<()> {
        self.resumed(total)
            .and_then(|accumulator| accumulator.merge(&states[0], groups, total))
            .map_err(to_datafusion)
    }

    fn state(&mut self, emit: EmitTo) -> Outcome<Vec<ArrayRef>> {
        Ok(vec![self.states(emit).map_err(to_datafusion)?])
    }

    fn evaluate(&mut self, emit: EmitTo) -> Outcome<ArrayRef> {
        self.answers(emit).map_err(to_datafusion)
    }

    fn convert_to_state(
        &self,
        columns: &[ArrayRef],
        filter: Option<&BooleanArray>,
    ) -> Outcome<Vec<ArrayRef>> {
        let (mut accumulator, kept, total) = (
            self.accumulator.fresh(),
            filter.map(passing),
            columns[0].len(),
        );
        let batch = Batch {
            columns,
            groups: &Vec::from_iter(0..total),
            kept: kept.as_ref(),
            total,
        };
        Ok(vec![
            accumulator
                .update(&batch)
                .and_then(|()| accumulator.state(total))
                .map_err(to_datafusion)?,
        ])
    }

    fn size(&self) -> usize {
        self.accumulator.size()
            + self
                .set_aside
                .as_ref()
                .map_or(0, |states| states.get_array_memory_size())
    }
}

/// An aggregate with no `GROUP BY`.
struct Whole {
    grouped: Grouped,
    zeros: Vec<usize>,
}

impl fmt::Debug for Whole {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "an accumulator of {}", self.grouped.result)
    }
}

impl datafusion_expr::Accumulator for Whole {
    fn update_batch(&mut self, columns: &[ArrayRef]) -> Outcome<()> {
        self.zeros.resize(columns[0].len(), 0);
        self.grouped.update_batch(columns, &self.zeros, None, 1)
    }

    fn merge_batch(&mut self, states: &[ArrayRef]) -> Outcome<()> {
        self.zeros.resize(states[0].len(), 0);
        self.grouped.merge_batch(states, &self.zeros, 1)
    }

    fn state(&mut self) -> Outcome<Vec<ScalarValue>> {
        Ok(vec![ScalarValue::try_from_array(
            &self.grouped.state(EmitTo::All)?[0],
            0,
        )?])
    }

    fn evaluate(&mut self) -> Outcome<ScalarValue> {
        ScalarValue::try_from_array(&self.grouped.evaluate(EmitTo::All)?, 0)
    }

    fn size(&self) -> usize {
        self.grouped.size()
    }
}

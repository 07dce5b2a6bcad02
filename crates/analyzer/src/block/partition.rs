//! The partitions of a small `range(…, numPartitions)`, which decide Spark's row ids and seeded draws.
//!
//! They are only a column that holds each row's partition. It counts for as long as the steps above it take
//! one row at a time.

use std::sync::{Arc, PoisonError};

use tindra_algebra::{Definition, Node};
use tindra_expr::{ColumnId, Expr, Kind};
use tindra_plan::{DataType, Result};

use super::Block;
use crate::{Analyzer, Scope};

/// A row's id is its partition, then its position there in this many bits.
const POSITION_BITS: u32 = 33;

pub struct Partitioning {
    pub column: Expr,
    pub count: i64,
}

pub fn partition_of_row() -> Expr {
    Expr::map1::<i64, i32>(DataType::Integer, Expr::row_index(), |id| {
        Ok(Some((id >> POSITION_BITS) as i32))
    })
    .with_nullable(false)
    .identified_by("partition")
}

impl Analyzer {
    /// Says that a column holds each row's partition.
    pub(crate) fn mark_partitions(&self, column: ColumnId, count: i64) {
        self.partitions
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(column, count);
    }

    pub(crate) fn partition_by(&self, scope: &mut Scope, partition: Expr, count: i64) {
        let definition = Definition::new(partition);
        self.mark_partitions(definition.id, count);
        scope.wrap(|input| Node::extend(input, vec![definition]));
    }

    pub(crate) fn partitioning(&self, mut plan: &Node) -> Option<Partitioning> {
        let marked = self
            .partitions
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        while !marked.is_empty() {
            if let Some((id, count)) = plan
                .defined()
                .iter()
                .find_map(|id| marked.get_key_value(id))
            {
                return Some(Partitioning {
                    column: Expr::column(*id, DataType::Long, false),
                    count: *count,
                });
            }
            match plan {
                Node::Extend { input, .. }
                | Node::Filter { input, .. }
                | Node::Generate { input, .. } => plan = input,
                _ => break,
            }
        }
        None
    }
}

impl Block<'_> {
    pub fn partitioning(&self) -> Option<Partitioning> {
        self.analyzer.partitioning(&self.scope.plan)
    }

    /// Adds the column that [`Expr::row_index`] stands for.
    pub(super) fn number_rows(&mut self) -> Result<Expr> {
        let Some(Partitioning { column, count }) = self.partitioning() else {
            let id = ColumnId::fresh();
            self.scope
                .wrap(|input| Arc::new(Node::Number { input, id }));
            return Ok(Expr::row_index().as_column(id));
        };
        let (numbered, number) = Node::number_within(
            &self.analyzer.context,
            self.scope.plan.clone(),
            vec![column.clone()],
        )?;
        self.scope.plan = numbered;
        self.analyzer
            .partition_by(&mut self.scope, column.clone(), count);
        let id =
            Expr::map2::<i64, i32, i64>(DataType::Long, column, number, |partition, number| {
                Ok(Some((partition << POSITION_BITS) + i64::from(number) - 1))
            });
        Ok(self.scope.define(id.with_nullable(false)))
    }

    /// An expression that is `make(partition)` in each partition, where it counts the rows from 0.
    pub fn in_each_partition(&self, mut make: impl FnMut(i64) -> Result<Expr>) -> Result<Expr> {
        let Some(Partitioning { count, .. }) = self.partitioning() else {
            return make(0);
        };
        let position = Expr::map1::<i64, i64>(DataType::Long, Expr::row_index(), |id| {
            Ok(Some(id % (1 << POSITION_BITS)))
        });
        let mut branches = Vec::new();
        let mut nullable = false;
        for partition in 0..count {
            let value = make(partition)?;
            nullable |= value.nullable;
            branches.extend([
                self.analyzer
                    .call("=", [partition_of_row(), Expr::integer(partition as i32)])?,
                value.rewrite(&mut |part| {
                    Ok(matches!(part.kind(), Kind::RowIndex).then(|| position.clone()))
                })?,
            ]);
        }
        Ok(self
            .analyzer
            .call("when", branches)?
            .with_nullable(nullable))
    }
}

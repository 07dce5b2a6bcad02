//! Calls that depend on a row's place: random draws and `spark_partition_id`.

use std::hash::{BuildHasher, RandomState};
use std::sync::LazyLock;

use tindra_expr::{Expr, Kind};
use tindra_plan::{DataType, Result};

use crate::block::{Block, partition_of_row};

/// Where a random function takes its seed.
pub fn seed_position(name: &str) -> Option<usize> {
    match name {
        "rand" | "random" | "randn" | "uuid" => Some(0),
        "randstr" | "shuffle" => Some(1),
        "uniform" => Some(2),
        _ => None,
    }
}

pub fn depends_on_place(expr: &Expr) -> bool {
    expr.needs_operator() && expr.contains(&mut |part| matches!(part.kind(), Kind::RowIndex))
}

impl Block<'_> {
    /// A seed that follows from where the call stands, so that it is the same in every action on a DataFrame
    /// and in every use of a CTE.
    fn own_seed(&mut self) -> i64 {
        static PROCESS: LazyLock<RandomState> = LazyLock::new(RandomState::new);
        self.names.seeds += 1;
        let place = self
            .environment
            .origin
            .as_ref()
            .map(|at| (&at.text, at.line, at.column));
        match self.environment.step {
            Some(step) => PROCESS.hash_one((step, place, self.names.seeds)) as i64,
            None => RandomState::new().hash_one(()) as i64,
        }
    }

    /// Resolves a random function again with its seed settled. Spark adds the partition's number to the seed.
    pub(super) fn draw(
        &mut self,
        name: &str,
        mut arguments: Vec<Expr>,
        position: usize,
    ) -> Result<Expr> {
        let analyzer = self.analyzer;
        let seed = match arguments.drain(position..).next() {
            Some(given) => analyzer
                .cast(given, &DataType::Long)?
                .constant()?
                .and_then(|seed| seed.read::<i64>().get(0))
                .unwrap_or(0),
            None => self.own_seed(),
        };
        self.in_each_partition(|partition| {
            let seed = Expr::long(seed.wrapping_add(partition));
            analyzer.call(name, arguments.iter().cloned().chain([seed]))
        })
    }

    pub(super) fn partition_id(&self) -> Option<Expr> {
        self.partitioning().map(|_| partition_of_row())
    }
}

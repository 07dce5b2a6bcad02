//! The factors of the users, or those of the items.

use std::sync::{Arc, OnceLock};

use arrow::array::{
    Array, ArrayRef, AsArray, Float32Array, Int32Array, ListArray, RecordBatch, StructArray,
};
use arrow::buffer::OffsetBuffer;
use arrow::datatypes::{Float32Type, Float64Type, Int32Type};
use tindra_expr::{Expr, Frame, MemoryTable, collect_values};
use tindra_kernels::als::{Factors, Ids, Ranker};
use tindra_plan::{DataType, Error, Result, StructField, ensure, error, list_field, struct_fields};

use crate::column;
use crate::stage::{INVALID_DATA, Saved, Table};

/// The most recommendations that one batch may hold.
const MOST_MATCHES: usize = 1 << 27;

pub(super) struct Side {
    pub factors: Factors,
    /// The factors again, as `id` and `features`.
    schema: Vec<StructField>,
    batch: RecordBatch,
    ranker: OnceLock<Ranker>,
}

/// Cuts values into lists of one length.
fn lists(values: ArrayRef, length: usize) -> Result<ArrayRef> {
    let offsets = OffsetBuffer::from_repeated_length(length, values.len() / length);
    Ok(Arc::new(ListArray::try_new(
        list_field(values.data_type().clone()),
        offsets,
        values,
        None,
    )?))
}

impl Side {
    pub fn new(factors: Factors) -> Result<Arc<Self>> {
        let ids: ArrayRef = Arc::new(Int32Array::from(factors.ids.all().to_vec()));
        let features = lists(
            Arc::new(Float32Array::from(factors.values.clone())),
            factors.rank,
        )?;
        let Table { schema, batch } = Table::of_arrays([
            ("id", DataType::Integer, ids),
            (
                "features",
                DataType::array(DataType::Float, false),
                features,
            ),
        ])?;
        Ok(Arc::new(Self {
            factors,
            schema,
            batch,
            ranker: OnceLock::new(),
        }))
    }

    pub fn load(saved: &Saved, name: &str) -> Result<Arc<Self>> {
        let Table { schema, batch } = saved.read(name)?;
        let column = |name: &str| {
            let column = batch.column(schema.iter().position(|field| *field.name == *name)?);
            (column.null_count() == 0).then_some(column)
        };
        let factors = || {
            let ids = Ids::new(
                column("id")?
                    .as_primitive_opt::<Int32Type>()?
                    .values()
                    .to_vec(),
            );
            let features = column("features")?.as_list_opt::<i32>()?;
            let all = features.values().as_primitive_opt::<Float32Type>()?;
            let rank = features.offsets().lengths().next()?;
            let values = all.values()[features.value_offsets()[0] as usize..]
                .get(..rank * features.len())?
                .to_vec();
            let is_sound = rank > 0 && all.null_count() == 0 && ids.count() == features.len();
            (is_sound && features.offsets().lengths().all(|length| length == rank))
                .then_some(Factors { rank, ids, values })
        };
        Self::new(factors().ok_or_else(|| error!(INVALID_DATA, "`{name}` must hold distinct ints as `id`, and arrays of floats of one length as `features`."))?)
    }

    pub fn table(&self) -> Table {
        Table {
            schema: self.schema.clone(),
            batch: self.batch.clone(),
        }
    }

    /// Every id, in batches that are quick to find `count` of the targets for and small once they are found.
    pub fn all(&self, targets: &Self, count: usize) -> Arc<MemoryTable> {
        let rows = ((1 << 30) / targets.factors.values.len())
            .clamp(64, 4096)
            .min((1 << 20) / count)
            .max(1);
        let total = self.batch.num_rows();
        let partitions = (0..total)
            .step_by(rows)
            .map(|first| vec![self.batch.slice(first, rows.min(total - first))]);
        Arc::new(MemoryTable::partitioned(
            self.schema.clone(),
            partitions.collect(),
        ))
    }

    /// The distinct values of a column that are among the ids, as `id`.
    pub fn among(
        self: &Arc<Self>,
        mut frame: Box<dyn Frame>,
        name: &str,
    ) -> Result<Box<dyn Frame>> {
        let (side, given) = (
            self.clone(),
            column::as_doubles(&*frame, frame.column(name)?)?,
        );
        let known = Expr::call(DataType::Integer, vec![given], move |values, rows| {
            let given = values[0].inner().as_primitive::<Float64Type>();
            collect_values(rows, |row| {
                let id = given.value(row) as i32;
                let is_known = given.is_valid(row)
                    && f64::from(id) == given.value(row)
                    && side.factors.of(id).is_some();
                Ok(is_known.then_some(id))
            })
        });
        frame.select(vec![known.with_nullable(true).named("id")])?;
        frame.query("SELECT DISTINCT id FROM __THIS__ WHERE id IS NOT NULL")
    }

    /// For each of our ids, the `count` best targets with their ratings. `name` is what the targets' ids are called.
    pub fn recommendations(
        self: &Arc<Self>,
        id: Expr,
        targets: &Arc<Self>,
        name: &str,
        count: usize,
    ) -> Expr {
        let fields = [
            StructField::new(name, DataType::Integer, true),
            StructField::new("rating", DataType::Float, true),
        ];
        let data_type = DataType::array(DataType::structure(fields.clone()), true);
        let (side, targets) = (self.clone(), targets.clone());
        let best = Expr::call(data_type, vec![id], move |values, rows| {
            ensure!(
                rows * count <= MOST_MATCHES,
                "EXCEED_LIMIT_LENGTH",
                "{count} recommendations for each of {rows} rows are more than the limit of {MOST_MATCHES} a batch. Ask for fewer."
            );
            let ids = values[0].inner().as_primitive::<Int32Type>().values();
            let queries: Option<Vec<_>> = ids.iter().map(|&id| side.factors.of(id)).collect();
            let queries = queries.ok_or_else(|| Error::internal("An id has no factor."))?;
            let (ids, ratings) = targets
                .ranker
                .get_or_init(|| Ranker::new(&targets.factors))
                .best(&queries, count);
            let columns: Vec<ArrayRef> = vec![
                Arc::new(Int32Array::from(ids)),
                Arc::new(Float32Array::from(ratings)),
            ];
            lists(
                Arc::new(StructArray::try_new(struct_fields(&fields), columns, None)?),
                count,
            )
        });
        best.with_nullable(true)
    }
}

//! The weighted statistics of ML vectors that `Summarizer` gives. As in Spark, they have no SQL names.

use std::sync::Arc;

use arrow::array::{
    Array, ArrayRef, AsArray, Float64Array, Int8Array, Int64Array, StructArray, new_null_array,
};
use arrow::datatypes::{DataType as Arrow, Float64Type, Int8Type, Int32Type};
use tindra_expr::{Call, Expr, Function, Value, collect_bytes};
use tindra_plan::{DataType, Error, Result, StructField, bail, ensure, struct_fields};

use super::function;
use crate::accumulator::{Summaries, Summary, aggregate, from_words, to_words};
use crate::storage::lists;

pub static FUNCTIONS: &[Function] = &[
    function(
        &["$vector_metric"],
        3..=3,
        "Gives the named statistic of vectors with weights.",
        &[],
        |call| summarize(call, false),
    ),
    function(
        &["$vector_metrics"],
        3..=Function::MANY,
        "Gives a struct of the named statistics of vectors with weights.",
        &[],
        |call| summarize(call, true),
    ),
];

const INVALID_DATA: &str = "ML_INVALID_DATA";
const DENSE: i8 = 1;
/// Each group keeps eight numbers for each feature.
const MOST_FEATURES: usize = 1 << 22;

/// One feature's value of a statistic. The feature includes its zeros.
type Metric = fn(&Feature, &Totals) -> f64;

/// None for `count`, which is not a vector.
fn metric(name: &str) -> Result<Option<Metric>> {
    Ok(Some(match name {
        "count" => return Ok(None),
        "mean" => |feature, _| feature.mean,
        "sum" => |feature, totals| feature.mean * totals.weight,
        "variance" => Feature::variance,
        "std" => |feature, totals| feature.variance(totals).sqrt(),
        "numNonZeros" => |feature, _| feature.non_zeros,
        "max" => |feature, _| feature.max,
        "min" => |feature, _| feature.min,
        "normL1" => |feature, _| feature.sizes,
        "normL2" => |feature, _| feature.squares.sqrt(),
        _ => {
            return Err(Error::unsupported(format!(
                "the metric `{name}` of Summarizer"
            )));
        }
    }))
}

fn summarize(call: &mut Call, as_struct: bool) -> Result<Expr> {
    let names = (2..call.len())
        .map(|at| Ok(call.constant_text(at)?.unwrap_or_default()))
        .collect::<Result<Vec<_>>>()?;
    let metrics = names
        .iter()
        .map(|name| metric(name))
        .collect::<Result<Vec<_>>>()?;
    let (column, weight_column) = (call.argument(0).name, call.argument(1).name);
    call.set_name(if as_struct {
        format!("aggregate_metrics({column}, {weight_column})")
    } else {
        format!("{}({column})", names[0])
    });
    if *call.data_type(0) != DataType::Vector {
        return Err(call.wrong_type(0, "a vector"));
    }
    let field = |(name, metric): (&String, &Option<Metric>)| {
        StructField::new(
            &**name,
            metric.map_or(DataType::Long, |_| DataType::Vector),
            metric.is_some(),
        )
    };
    let fields: Vec<_> = names.iter().zip(&metrics).map(field).collect();
    let (layout, data_type) = (
        struct_fields(&fields),
        if as_struct {
            DataType::structure(fields)
        } else {
            fields[0].data_type.clone()
        },
    );

    let columns = (column.clone(), weight_column);
    let packed = Expr::call(
        DataType::Binary,
        vec![call.argument(0), call.expect(1, &DataType::Double)?],
        move |values, rows| pack(values, rows, &columns.0, &columns.1),
    );
    let accumulator = Summaries::of(Totals::default(), move |groups| {
        if let Some((one, other)) = groups
            .iter()
            .find_map(|group| Some((group.features.len(), group.other_size?)))
        {
            bail!(
                INVALID_DATA,
                "The column `{column}` holds vectors of size {one} and of size {other}. Build them all with the same fitted stages."
            );
        }
        let counts = || -> ArrayRef {
            Arc::new(Int64Array::from_iter_values(
                groups.iter().map(|group| group.rows as i64),
            ))
        };
        let mut answers = metrics
            .iter()
            .map(|metric| metric.map_or_else(|| Ok(counts()), |metric| vectors(&groups, metric)))
            .collect::<Result<Vec<_>>>()?;
        Ok(if as_struct {
            Arc::new(StructArray::try_new(layout.clone(), answers, None)?)
        } else {
            answers.remove(0)
        })
    });
    aggregate(
        call,
        data_type,
        vec![packed.with_nullable(true)],
        accumulator,
    )
}

/// Each row as pairs of doubles: its size and weight, then each index and value other than zero. Rows of weight 0 are null.
fn pack(arguments: &[Value], rows: usize, column: &str, weight_column: &str) -> Result<ArrayRef> {
    let (fields, weights) = (arguments[0].inner().as_struct(), arguments[1].read::<f64>());
    let (kinds, sizes) = (
        fields.column(0).as_primitive::<Int8Type>(),
        fields.column(1).as_primitive::<Int32Type>(),
    );
    let (indices, values) = (
        fields.column(2).as_list::<i32>(),
        fields.column(3).as_list::<i32>(),
    );
    let (all_indices, all_values) = (
        indices.values().as_primitive::<Int32Type>().values(),
        values.values().as_primitive::<Float64Type>().values(),
    );
    collect_bytes(rows, |row, bytes| {
        let at = arguments[0].index(row);
        ensure!(
            fields.is_valid(at),
            INVALID_DATA,
            "The column `{column}` holds a null vector. Remove such rows with `na.drop`."
        );
        let Some(weight @ 0.0..) = weights.get(row) else {
            bail!(
                INVALID_DATA,
                "The column `{weight_column}` holds a weight that is null, NaN or negative. Weights must be 0 or more."
            );
        };
        let span = |offsets: &[i32]| offsets[at] as usize..offsets[at + 1] as usize;
        let (stored, listed) = (
            &all_values[span(values.value_offsets())],
            &all_indices[span(indices.value_offsets())],
        );
        let is_dense = kinds.value(at) == DENSE;
        let size = if is_dense {
            stored.len()
        } else {
            sizes.value(at) as usize
        };
        ensure!(
            size <= MOST_FEATURES,
            INVALID_DATA,
            "The vectors of `{column}` have over {MOST_FEATURES} features, the limit of Summarizer. Use fewer."
        );
        bytes.extend_from_slice(bytemuck::bytes_of(&[size as f64, weight]));
        for (entry, &value) in stored
            .iter()
            .enumerate()
            .filter(|(_, value)| **value != 0.0)
        {
            let index = if is_dense {
                entry
            } else {
                listed.get(entry).map_or(size, |&index| index as usize)
            };
            ensure!(
                index < size,
                INVALID_DATA,
                "The column `{column}` holds a damaged vector, whose indices do not fit its size."
            );
            bytes.extend_from_slice(bytemuck::bytes_of(&[index as f64, value]));
        }
        Ok(weight > 0.0)
    })
}

/// A dense vector for each group, or null for one with no rows.
fn vectors(groups: &[Totals], metric: Metric) -> Result<ArrayRef> {
    let values = groups.iter().flat_map(|group| {
        group
            .features
            .iter()
            .map(move |feature| metric(&feature.with_zeros(group), group))
    });
    let lengths: Vec<_> = groups
        .iter()
        .map(|group| (group.rows > 0.0).then_some(group.features.len()))
        .collect();
    let values = lists(Arc::new(Float64Array::from_iter_values(values)), &lengths)?;
    let Arrow::Struct(fields) = DataType::Vector.arrow() else {
        return Err(Error::internal("A vector is not a struct."));
    };
    let [sizes, indices] =
        [1, 2].map(|field| new_null_array(fields[field].data_type(), groups.len()));
    let nulls = values.nulls().cloned();
    Ok(Arc::new(StructArray::try_new(
        fields,
        vec![
            Arc::new(Int8Array::from_value(DENSE, groups.len())),
            sizes,
            indices,
            values,
        ],
        nulls,
    )?))
}

/// One feature's values other than zero. The sums are weighted.
#[derive(Clone, Copy)]
struct Feature {
    non_zeros: f64,
    weight: f64,
    mean: f64,
    /// Of the squared distances from the mean.
    spread: f64,
    sizes: f64,
    squares: f64,
    min: f64,
    max: f64,
}

impl Feature {
    const NONE: Self = Self::of_words([0.0, 0.0, 0.0, 0.0, 0.0, 0.0, f64::MAX, f64::MIN]);

    const fn of_words(
        [non_zeros, weight, mean, spread, sizes, squares, min, max]: [f64; 8],
    ) -> Self {
        Self {
            non_zeros,
            weight,
            mean,
            spread,
            sizes,
            squares,
            min,
            max,
        }
    }

    fn words(&self) -> [f64; 8] {
        [
            self.non_zeros,
            self.weight,
            self.mean,
            self.spread,
            self.sizes,
            self.squares,
            self.min,
            self.max,
        ]
    }

    #[inline]
    fn of(value: f64, weight: f64) -> Self {
        Self::of_words([
            f64::from(value != 0.0),
            weight,
            value,
            0.0,
            weight * value.abs(),
            weight * value * value,
            value,
            value,
        ])
    }

    #[inline]
    fn merge(&mut self, other: Self) {
        if other.weight > 0.0 {
            let (gap, share) = (
                other.mean - self.mean,
                other.weight / (self.weight + other.weight),
            );
            self.spread += other.spread + gap * gap * self.weight * share;
            self.mean += gap * share;
        }
        self.non_zeros += other.non_zeros;
        self.weight += other.weight;
        self.sizes += other.sizes;
        self.squares += other.squares;
        (self.min, self.max) = (self.min.min(other.min), self.max.max(other.max));
    }

    fn with_zeros(mut self, totals: &Totals) -> Self {
        if self.non_zeros < totals.rows {
            self.merge(Self::of(0.0, totals.weight - self.weight));
        }
        self
    }

    /// Unbiased, for weights that say how reliable a row is.
    fn variance(&self, totals: &Totals) -> f64 {
        let freedom = totals.weight - totals.squared_weight / totals.weight;
        if freedom > 0.0 {
            self.spread / freedom
        } else {
            0.0
        }
    }
}

#[derive(Clone, Default)]
struct Totals {
    rows: f64,
    weight: f64,
    squared_weight: f64,
    features: Vec<Feature>,
    /// The size of a vector that did not match the first.
    other_size: Option<usize>,
}

impl Totals {
    /// Counts some rows, and says whether their size is right.
    fn admit(&mut self, size: usize, [rows, weight, squared_weight]: [f64; 3]) -> bool {
        if self.rows == 0.0 {
            self.features = vec![Feature::NONE; size];
        } else if size != self.features.len() {
            self.other_size = Some(size);
        }
        self.rows += rows;
        self.weight += weight;
        self.squared_weight += squared_weight;
        self.other_size.is_none()
    }
}

impl Summary for Totals {
    type Input = [u8];

    fn add(&mut self, packed: &[u8]) {
        let mut pairs = to_words::<[f64; 2]>(packed);
        if let Some([size, weight]) = pairs.next()
            && self.admit(size as usize, [1.0, weight, weight * weight])
        {
            pairs.for_each(|[index, value]| {
                self.features[index as usize].merge(Feature::of(value, weight))
            });
        }
    }

    fn into_bytes(self) -> Vec<u8> {
        let head = [
            self.rows,
            self.weight,
            self.squared_weight,
            self.other_size.map_or(-1.0, |size| size as f64),
        ];
        from_words(
            &head
                .into_iter()
                .chain(self.features.iter().flat_map(Feature::words))
                .collect::<Vec<_>>(),
        )
    }

    fn merge(&mut self, bytes: &[u8]) {
        if let Some([rows @ (1.0..), weight, squared_weight, other_size]) =
            to_words::<[f64; 4]>(bytes).next()
        {
            let features = &bytes[size_of::<[f64; 4]>()..];
            if self.admit(
                features.len() / size_of::<Feature>(),
                [rows, weight, squared_weight],
            ) {
                self.features
                    .iter_mut()
                    .zip(to_words(features))
                    .for_each(|(feature, words)| feature.merge(Feature::of_words(words)));
                self.other_size = (other_size >= 0.0).then_some(other_size as usize);
            }
        }
    }

    fn heap_size(&self) -> usize {
        self.features.capacity() * size_of::<Feature>()
    }
}

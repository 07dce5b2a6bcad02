//! Interaction.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray};
use arrow::datatypes::Float64Type;
use tindra_expr::{Expr, Frame};
use tindra_kernels::VectorView;
use tindra_plan::{DataType, Result, ensure};

use super::mapping::check_room;
use crate::column::{self, Attribute, AttributeGroup, AttributeKind, VectorBuilder, VectorColumn};
use crate::stage::{Declaration, INVALID_DATA, Params, Role};

pub const INTERACTION: Declaration = Declaration("Interaction", Role::Transformer(transform));

/// Beyond this many, the products are left unnamed.
const MOST_NAMED_SLOTS: usize = 1 << 16;

/// One input column. Each of its nominal features is spread over a slot for each category.
struct Factor {
    name: Arc<str>,
    is_vector: bool,
    features: AttributeGroup,
    /// Each feature of several categories: its index, its first slot and its number of categories.
    nominal: Vec<(usize, usize, usize)>,
    slots: usize,
}

fn categories(feature: &Attribute) -> Option<usize> {
    feature
        .arity()
        .filter(|_| feature.kind == AttributeKind::Nominal)
}

impl Factor {
    fn of(params: &Params, name: &str, input: &Expr) -> Result<Self> {
        let is_vector = input.data_type == DataType::Vector;
        let features = match is_vector {
            true => AttributeGroup::of(input)
                .ok_or_else(|| params.invalid(format!("the metadata of `{name}` does not give its size. Pass it through VectorAssembler first.")))?,
            false => AttributeGroup::new([Attribute::of(input).unwrap_or_default()]),
        };
        let (mut nominal, mut extra) = (Vec::new(), 0);
        for (index, feature) in &features.described {
            if let Some(count @ 2..) = categories(feature) {
                nominal.push((*index, index + extra, count));
                extra += count - 1;
            }
        }
        Ok(Self {
            name: name.into(),
            is_vector,
            slots: features.size + extra,
            features,
            nominal,
        })
    }

    fn slot_names(&self) -> Vec<String> {
        let mut names = Vec::new();
        for index in 0..self.features.size {
            let feature = self.features.get(index).cloned().unwrap_or_default();
            let own = match (&feature.name, self.is_vector) {
                (Some(name), true) => format!("{}_{name}", self.name),
                (None, true) => format!("{}_{index}", self.name),
                (name, false) => name.as_deref().unwrap_or(&self.name).to_owned(),
            };
            let label = |category: usize| {
                feature
                    .values
                    .as_ref()
                    .and_then(|values| values.get(category).cloned())
                    .unwrap_or_else(|| category.to_string())
            };
            match categories(&feature) {
                Some(count @ 1..) => {
                    names.extend((0..count).map(|category| format!("{own}_{}", label(category))))
                }
                _ => names.push(own),
            }
        }
        names
    }

    fn rows<'a>(&self, array: &'a ArrayRef) -> Result<Vec<VectorView<'a>>> {
        let Some(numbers) = array.as_primitive_opt::<Float64Type>() else {
            return VectorColumn::new(array)?.present(&self.name, Some(self.features.size));
        };
        ensure!(
            numbers.null_count() == 0,
            INVALID_DATA,
            "The column `{}` holds a null, which Interaction cannot multiply. Remove or fill it first.",
            self.name
        );
        Ok(numbers.values().chunks(1).map(VectorView::dense).collect())
    }

    /// Writes a row's slots that are not zero. As in Spark, a nominal feature that a sparse vector leaves out is in no category.
    fn encode(&self, row: VectorView, entries: &mut Vec<(usize, f64)>) -> Result<()> {
        entries.clear();
        for (entry, &value) in row.values.iter().enumerate() {
            let index = row.indices.map_or(entry, |indices| indices[entry] as usize);
            match self.nominal[..self.nominal.partition_point(|&(at, ..)| at <= index)].last() {
                Some(&(at, first, count)) if at == index => {
                    ensure!(
                        value as usize as f64 == value && (value as usize) < count,
                        INVALID_DATA,
                        "The column `{}` holds {value} where its metadata gives {count} categories. Index it again with StringIndexer.",
                        self.name
                    );
                    entries.push((first + value as usize, 1.0));
                }
                _ if value == 0.0 => {}
                Some(&(at, first, count)) => {
                    entries.push((first + count + (index - at - 1), value))
                }
                None => entries.push((index, value)),
            }
        }
        Ok(())
    }
}

fn multiply(factors: &[Factor], arrays: &[ArrayRef], rows: usize) -> Result<ArrayRef> {
    let inputs = factors
        .iter()
        .zip(arrays)
        .map(|(factor, array)| factor.rows(array))
        .collect::<Result<Vec<_>>>()?;
    let (mut builder, mut stored) = (VectorBuilder::new(rows), 0);
    let (mut entries, mut products, mut longer) = (Vec::new(), Vec::new(), Vec::new());
    for row in 0..rows {
        products.clear();
        products.push((0, 1.0));
        let mut size = 1;
        // From the last input to the first, which is the order that Spark multiplies in.
        for (factor, input) in factors.iter().zip(&inputs).rev() {
            factor.encode(input[row], &mut entries)?;
            check_room(stored + entries.len() * products.len(), &factor.name)?;
            longer.clear();
            for &(slot, value) in &entries {
                longer.extend(
                    products
                        .iter()
                        .map(|&(at, product)| (slot * size + at, product * value)),
                );
            }
            std::mem::swap(&mut products, &mut longer);
            size *= factor.slots;
        }
        stored += products.len();
        products
            .iter()
            .for_each(|&(at, product)| builder.entry(at, product));
        builder.end_compact(size);
    }
    builder.finish()
}

fn transform(params: &Params, frame: &mut dyn Frame) -> Result<()> {
    let (mut columns, mut factors) = (Vec::new(), Vec::new());
    for name in params.texts("inputCols")? {
        let input = column::typed(
            params,
            frame,
            name,
            "numeric, boolean or a vector. Cast it, or index it with StringIndexer",
            |found| found.is_numeric() || matches!(found, DataType::Boolean | DataType::Vector),
        )?;
        let factor = Factor::of(params, name, &input)?;
        columns.push(if factor.is_vector {
            input
        } else {
            column::as_doubles(frame, input)?
        });
        factors.push(factor);
    }
    let size = factors.iter().try_fold(1usize, |size, factor| {
        size.checked_mul(factor.slots)
            .filter(|&size| (1..=i32::MAX as usize).contains(&size))
    });
    let Some(size) = size.filter(|_| !factors.is_empty()) else {
        return Err(
            params.invalid("the inputs must have from 1 to 2³¹ − 1 products. Check `inputCols`.")
        );
    };
    let join = |earlier: Vec<String>, later: Vec<String>| {
        earlier
            .iter()
            .flat_map(|head| later.iter().map(move |tail| format!("{head}:{tail}")))
            .collect()
    };
    let slots = match (size <= MOST_NAMED_SLOTS)
        .then(|| factors.iter().map(Factor::slot_names).reduce(join))
        .flatten()
    {
        Some(names) => AttributeGroup::new(
            names
                .into_iter()
                .map(|name| Attribute::default().named(name)),
        ),
        None => AttributeGroup::of_size(size),
    };
    let products = Expr::call(DataType::Vector, columns, move |values, rows| {
        multiply(
            &factors,
            &values
                .iter()
                .map(|value| value.to_array(rows))
                .collect::<Result<Vec<_>>>()?,
            rows,
        )
    });
    column::append(
        params,
        frame,
        params.text("outputCol")?,
        products.with_nullable(true).with_metadata(slots.metadata()),
    )
}

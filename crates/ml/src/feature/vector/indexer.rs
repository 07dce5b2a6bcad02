//! VectorIndexer.

use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, Float64Array, Int32Array, MapArray, StructArray};
use arrow::buffer::OffsetBuffer;
use arrow::datatypes::{DataType as Arrow, Float64Type, Int32Type};
use tindra_expr::{Expr, Frame, collect_values};
use tindra_kernels::VectorView;
use tindra_plan::{DataType, Error, Result, bail, error, map_entries_field};
use tindra_text::number::double_text;

use super::mapping::{input, map_stored};
use crate::column::{self, Attribute, AttributeGroup, AttributeKind, VectorColumn};
use crate::stage::{
    Datum, Declaration, Fit, HandleInvalid, INVALID_DATA, Job, Model, Params, Role, Saved, Table,
};
use crate::stat::per_feature::{Statistic, check_width, per_feature};

pub const VECTOR_INDEXER: Declaration = Declaration(
    "VectorIndexer",
    Role::Estimator {
        fit: Fit::Frame(fit),
        load,
    },
);

/// A feature's values in the order of their indices: zero first, so that sparse vectors stay sparse, then ascending.
#[derive(Clone, Default)]
struct Categories(Vec<f64>);

/// One NaN and one zero stand for the others.
#[inline]
fn canonical(value: f64) -> f64 {
    if value.is_nan() {
        f64::NAN
    } else {
        value + 0.0
    }
}

impl Categories {
    /// Where a value is, or would be.
    #[inline]
    fn find(&self, value: f64) -> std::result::Result<usize, usize> {
        let value = canonical(value);
        self.0.binary_search_by(|&other| {
            (other != 0.0)
                .cmp(&(value != 0.0))
                .then(other.total_cmp(&value))
        })
    }

    /// Spark lists the values in ascending order, even where zero's index is out of that order.
    fn attribute(&self, keep: bool) -> Attribute {
        let mut values = self.0.clone();
        values.sort_by(f64::total_cmp);
        let names = values
            .into_iter()
            .map(double_text)
            .chain(keep.then(|| "__unknown".to_owned()));
        let nominal = Attribute::nominal(names.collect());
        match self.0.len() == 2 && !keep {
            true => Attribute {
                kind: AttributeKind::Binary,
                ..nominal
            },
            false => Attribute {
                ordinal: Some(false),
                ..nominal
            },
        }
    }
}

/// The distinct values, until there are more than `most`.
#[derive(Clone)]
struct Distinct {
    seen: Categories,
    most: usize,
}

impl Statistic for Distinct {
    #[inline]
    fn add(&mut self, value: f64) {
        if self.seen.0.len() <= self.most
            && let Err(at) = self.seen.find(value)
        {
            self.seen.0.insert(at, canonical(value));
        }
    }

    fn merge(&mut self, later: Self) {
        later.seen.0.into_iter().for_each(|value| self.add(value));
    }
}

/// For each feature, its categories, or none if it is continuous.
struct VectorIndexerModel(Vec<Option<Categories>>);

fn fit(_: &Job, params: &Params, frame: &dyn Frame) -> Result<Arc<dyn Model>> {
    let most = params.count("maxCategories")?;
    let (_, features) = per_feature(
        params,
        frame,
        Distinct {
            seen: Categories::default(),
            most,
        },
    )?;
    Ok(Arc::new(VectorIndexerModel(
        features
            .into_iter()
            .map(|feature| Some(feature.seen).filter(|seen| seen.0.len() <= most))
            .collect(),
    )))
}

fn maps_type() -> DataType {
    DataType::map(
        DataType::Integer,
        DataType::map(DataType::Double, DataType::Integer, false),
        true,
    )
}

fn maps(
    keys: ArrayRef,
    values: ArrayRef,
    lengths: impl IntoIterator<Item = usize>,
) -> Result<ArrayRef> {
    let field = map_entries_field(keys.data_type().clone(), values.data_type().clone());
    let Arrow::Struct(fields) = field.data_type().clone() else {
        return Err(Error::internal("A map's entry is not a struct."));
    };
    let entries = StructArray::try_new(fields, vec![keys, values], None)?;
    Ok(Arc::new(MapArray::try_new(
        field,
        OffsetBuffer::from_lengths(lengths),
        entries,
        None,
        false,
    )?))
}

fn load(_: &Params, saved: &Saved) -> Result<Arc<dyn Model>> {
    let Table { batch, .. } = saved.read("data")?;
    let column = |name: &str, data_type: DataType| {
        let found = batch.column_by_name(name).filter(|array| {
            *array.data_type() == data_type.arrow() && array.len() == 1 && array.is_valid(0)
        });
        found.ok_or_else(|| {
            error!(
                INVALID_DATA,
                "`data` should have one row, with the column `{name}` of type {data_type}."
            )
        })
    };
    let width = column("numFeatures", DataType::Integer)?
        .as_primitive::<Int32Type>()
        .value(0) as usize;
    check_width(width, "data")?;
    let (mut features, listed) = (
        vec![None; width],
        column("categoryMaps", maps_type())?.as_map().value(0),
    );
    for (&feature, entries) in listed
        .column(0)
        .as_primitive::<Int32Type>()
        .values()
        .iter()
        .zip(listed.column(1).as_map().iter())
    {
        let misfit = || {
            error!(
                INVALID_DATA,
                "The categories of feature {feature} do not fit the model."
            )
        };
        let entries = entries.ok_or_else(misfit)?;
        let mut values = vec![None; entries.len()];
        for (&value, &index) in entries
            .column(0)
            .as_primitive::<Float64Type>()
            .values()
            .iter()
            .zip(entries.column(1).as_primitive::<Int32Type>().values())
        {
            *values.get_mut(index as usize).ok_or_else(misfit)? = Some(value);
        }
        let categories = Categories(
            values
                .into_iter()
                .collect::<Option<_>>()
                .ok_or_else(misfit)?,
        );
        if categories
            .0
            .iter()
            .enumerate()
            .any(|(index, &value)| categories.find(value) != Ok(index))
        {
            return Err(misfit());
        }
        *features.get_mut(feature as usize).ok_or_else(misfit)? = Some(categories);
    }
    Ok(Arc::new(VectorIndexerModel(features)))
}

impl VectorIndexerModel {
    fn categorical(&self) -> impl Iterator<Item = (usize, &[f64])> {
        self.0
            .iter()
            .enumerate()
            .filter_map(|(feature, categories)| Some((feature, &*categories.as_ref()?.0)))
    }

    /// Hands `push` each stored value's replacement, and gives the first feature and value that the fit did not see.
    #[inline]
    fn index(&self, vector: VectorView, mut push: impl FnMut(f64)) -> Option<(usize, f64)> {
        let mut unseen = None;
        vector.for_each(|feature, value| {
            push(self.0[feature].as_ref().map_or(value, |categories| {
                categories.find(value).unwrap_or_else(|_| {
                    unseen.get_or_insert((feature, value));
                    categories.0.len()
                }) as f64
            }))
        });
        unseen
    }

    /// A continuous feature keeps its attribute, and a categorical one its name.
    fn slots(&self, input: Option<AttributeGroup>, keep: bool) -> AttributeGroup {
        AttributeGroup::new(self.0.iter().enumerate().map(|(feature, categories)| {
            let own = input
                .as_ref()
                .and_then(|group| group.get(feature))
                .cloned()
                .unwrap_or_default();
            match categories {
                Some(categories) => Attribute {
                    name: own.name,
                    ..categories.attribute(keep)
                },
                None => own,
            }
        }))
    }
}

impl Model for VectorIndexerModel {
    fn transform(self: Arc<Self>, params: &Params, frame: &mut dyn Frame) -> Result<()> {
        let (input, invalid, width) = (
            input(params, frame)?,
            params.handle_invalid()?,
            Some(self.0.len()),
        );
        let (name, slots) = (
            input.name.clone(),
            self.slots(AttributeGroup::of(&input), invalid == HandleInvalid::Keep),
        );
        if invalid == HandleInvalid::Skip {
            let (model, name) = (self.clone(), name.clone());
            frame.filter(Expr::call(
                DataType::Boolean,
                vec![input.clone()],
                move |values, rows| {
                    let vectors = VectorColumn::new(values[0].inner())?.present(&name, width)?;
                    collect_values(rows, |row| {
                        Ok(Some(model.index(vectors[row], |_| ()).is_none()))
                    })
                },
            ))?;
        }
        let indexed = map_stored(input, width, move |vector, values| {
            match self.index(vector, |value| values.push(value)) {
                Some((feature, value)) if invalid == HandleInvalid::Error => bail!(
                    INVALID_DATA,
                    "Feature {feature} of `{name}` holds {value}, which VectorIndexer did not see when it was fitted. Set `handleInvalid` to \"keep\" or \"skip\"."
                ),
                _ => Ok(()),
            }
        });
        column::append(
            params,
            frame,
            params.text("outputCol")?,
            indexed.with_metadata(slots.metadata()),
        )
    }

    fn attributes(&self) -> Datum {
        let categories = self
            .categorical()
            .map(|(feature, values)| Datum::List(vec![feature.into(), values.to_vec().into()]));
        Datum::record([
            ("numFeatures", self.0.len().into()),
            ("training", Datum::list(categories)),
        ])
    }

    fn save(&self, _: &Params, saved: &Saved) -> Result<()> {
        let lists = || self.categorical().map(|(_, values)| values);
        let values = Float64Array::from_iter_values(lists().flatten().copied());
        let indices =
            Int32Array::from_iter_values(lists().flat_map(|values| 0..values.len() as i32));
        let features =
            Int32Array::from_iter_values(self.categorical().map(|(feature, _)| feature as i32));
        let by_feature = maps(
            Arc::new(features),
            maps(
                Arc::new(values),
                Arc::new(indices),
                lists().map(<[f64]>::len),
            )?,
            [lists().count()],
        )?;
        let width: ArrayRef = Arc::new(Int32Array::from(vec![self.0.len() as i32]));
        saved.write(
            "data",
            Table::of_arrays([
                ("numFeatures", DataType::Integer, width),
                ("categoryMaps", maps_type(), by_feature),
            ])?,
        )
    }
}

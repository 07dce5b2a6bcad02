//! `IN` with a list of values.

use std::hash::Hash;
use std::sync::Arc;

use arrow::array::{Array, ArrayRef, AsArray, BooleanArray};
use arrow::buffer::{BooleanBuffer, NullBuffer};
use arrow::compute::concat;
use hashbrown::HashSet;
use tindra_expr::{Call, Expr, Function, FunctionKind, Operator};
use tindra_plan::{DataType, Result};

use super::comparison::comparison;
use super::normalize;
use crate::cast::native::Native;
use crate::coerce::{ensure_orderable, same_shape, unify};

pub static FUNCTIONS: &[Function] = &[Function::new(
    &["in"],
    1..=Function::MANY,
    "Whether a value equals one of a list.",
    &[],
    resolve,
)
.of_kind(FunctionKind::Operator)];

/// Up to this many items, vectorised comparisons beat a hash set.
const SHORT_LIST: usize = 3;

/// Says which slots of an array are in the list.
type Lookup = Box<dyn Fn(&ArrayRef) -> Result<BooleanBuffer> + Send + Sync>;

fn resolve(call: &mut Call) -> Result<Expr> {
    let names: Vec<_> = call.arguments[1..].iter().map(|item| &*item.name).collect();
    call.set_name(format!(
        "({} IN ({}))",
        call.arguments[0].name,
        names.join(", ")
    ));
    let own = call.data_type(0);
    let mut items = if own.is_nested()
        && call
            .arguments
            .iter()
            .all(|item| same_shape(&item.data_type, own))
    {
        call.arguments
            .iter()
            .map(|item| call.context.cast(item.clone(), &own.as_nullable()))
            .collect::<Result<_>>()?
    } else {
        unify(call, &call.arguments, true)?.1
    };
    let nullable = items.iter().any(|item| item.nullable);
    let value = items.remove(0);
    ensure_orderable(call, &value.data_type)?;
    if items.is_empty() && !call.ansi() {
        // With ANSI mode off, null is unknown even against an empty list.
        return Ok(Expr::call(
            DataType::Boolean,
            vec![value],
            |values, rows| {
                Ok(Arc::new(BooleanArray::new(
                    BooleanBuffer::new_unset(rows),
                    values[0].inner().logical_nulls(),
                )))
            },
        ));
    }
    if items.len() > SHORT_LIST
        && let Some(list) = constants(&items)
        && let Some(lookup) = lookup(&list, &value.data_type)?
    {
        let has_null = list.null_count() > 0;
        let found = Expr::call(DataType::Boolean, vec![value], move |values, _| {
            let (found, nulls) = (lookup(values[0].inner())?, values[0].inner().nulls());
            let unknown_unless_found = has_null.then(|| NullBuffer::new(found.clone()));
            Ok(Arc::new(BooleanArray::new(
                found,
                NullBuffer::union(nulls, unknown_unless_found.as_ref()),
            )))
        });
        return Ok(found.with_nullable(nullable));
    }
    let tests: Vec<_> = items
        .into_iter()
        .map(|item| comparison(Operator::Equal, [value.clone(), item]))
        .collect();
    Ok(call.context.connect("or", &tests)?.with_nullable(nullable))
}

fn constants(items: &[Expr]) -> Option<ArrayRef> {
    let values = items
        .iter()
        .map(|item| item.constant().ok().flatten())
        .collect::<Option<Vec<_>>>()?;
    concat(
        &values
            .iter()
            .map(|value| value.inner().as_ref())
            .collect::<Vec<_>>(),
    )
    .ok()
}

fn lookup(list: &ArrayRef, data_type: &DataType) -> Result<Option<Lookup>> {
    Ok(Some(match data_type {
        DataType::String => {
            let set: HashSet<Box<str>> = list
                .as_string_view()
                .iter()
                .flatten()
                .map(Box::from)
                .collect();
            Box::new(move |array| {
                let texts = array.as_string_view();
                Ok(BooleanBuffer::collect_bool(texts.len(), |row| {
                    set.contains(texts.value(row))
                }))
            })
        }
        DataType::Float => by_key(list, f32::to_bits)?,
        DataType::Double => by_key(list, f64::to_bits)?,
        DataType::Decimal { .. } => by_key(list, |unscaled: i128| unscaled)?,
        _ => match list.data_type().primitive_width() {
            Some(1) => by_key(list, |value: i8| value)?,
            Some(2) => by_key(list, |value: i16| value)?,
            Some(4) => by_key(list, |value: i32| value)?,
            Some(8) => by_key(list, |value: i64| value)?,
            _ => return Ok(None),
        },
    }))
}

fn by_key<N: Native, K: Hash + Eq + Send + Sync + 'static>(
    list: &ArrayRef,
    key: impl Fn(N) -> K + Send + Sync + 'static,
) -> Result<Lookup> {
    let items = N::slots(&normalize(list)?);
    let set: HashSet<K> = (0..list.len())
        .filter(|&item| list.is_valid(item))
        .map(|item| key(items[item]))
        .collect();
    Ok(Box::new(move |array| {
        let slots = N::slots(&normalize(array)?);
        Ok(BooleanBuffer::collect_bool(slots.len(), |row| {
            set.contains(&key(slots[row]))
        }))
    }))
}

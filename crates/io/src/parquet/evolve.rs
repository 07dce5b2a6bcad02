//! Files whose schemas differ from each other, or from the one that is asked for.

use tindra_expr::Settings;
use tindra_plan::{DataType, Result, StructField, bail};

/// `mergeSchema`: fields keep their order, new ones come last, and no type is widened.
pub fn merge(
    settings: &Settings,
    name: &str,
    left: &DataType,
    right: &DataType,
) -> Result<DataType> {
    Ok(match (left, right) {
        _ if left == right => left.clone(),
        (DataType::Struct { fields }, DataType::Struct { fields: others }) => {
            let mut fields = fields.to_vec();
            for other in others.iter() {
                match fields
                    .iter_mut()
                    .find(|field| settings.same_name(&field.name, &other.name))
                {
                    Some(field) => {
                        field.data_type =
                            merge(settings, &other.name, &field.data_type, &other.data_type)?
                    }
                    None => fields.push(other.clone()),
                }
            }
            DataType::structure(fields)
        }
        (DataType::Array { element, .. }, DataType::Array { element: other, .. }) => {
            DataType::array(merge(settings, name, element, other)?, true)
        }
        (
            DataType::Map { key, value, .. },
            DataType::Map {
                key: other_key,
                value: other_value,
                ..
            },
        ) => DataType::map(
            merge(settings, name, key, other_key)?,
            merge(settings, name, value, other_value)?,
            true,
        ),
        (
            DataType::Decimal { precision, scale },
            DataType::Decimal {
                precision: other,
                scale: other_scale,
            },
        ) if scale == other_scale => DataType::decimal(*precision.max(other), *scale),
        (DataType::Null, other) | (other, DataType::Null) => other.clone(),
        _ => bail!(
            "CANNOT_MERGE_SCHEMAS",
            "The column `{name}` is {} in one file and {} in another. Give a schema with a type that holds both.",
            left.sql(),
            right.sql()
        ),
    })
}

/// Whether stored values can be read as another type with no loss.
pub fn reads_as(stored: &DataType, wanted: &DataType) -> bool {
    use DataType::*;
    let digits = |data_type: &DataType| match *data_type {
        Byte => Some((3, 0)),
        Short => Some((5, 0)),
        Integer => Some((10, 0)),
        Long => Some((20, 0)),
        Decimal { precision, scale } => Some((precision as i8 - scale, scale)),
        _ => None,
    };
    match (stored, &wanted.storage()) {
        (Struct { fields }, Struct { fields: wanted }) => wanted.iter().all(|wanted| {
            let named = |field: &&StructField| field.name.eq_ignore_ascii_case(&wanted.name);
            let field = fields
                .iter()
                .find(|field| field.name == wanted.name)
                .or_else(|| fields.iter().find(named));
            field.is_none_or(|field| reads_as(&field.data_type, &wanted.data_type))
        }),
        (
            Array { element, .. },
            Array {
                element: wanted, ..
            },
        ) => reads_as(element, wanted),
        (
            Map { key, value, .. },
            Map {
                key: wanted_key,
                value: wanted_value,
                ..
            },
        ) => reads_as(key, wanted_key) && reads_as(value, wanted_value),
        (Null, _)
        | (Byte | Short | Integer | Float, Double)
        | (String | Binary, String | Binary)
        | (Date, TimestampNtz)
        | (Timestamp | TimestampNtz, Timestamp | TimestampNtz)
        | (Integer, YearMonthInterval { .. })
        | (Long, DayTimeInterval { .. }) => true,
        (Decimal { .. }, wanted) if wanted.is_integral() => false,
        (stored, wanted) => match digits(stored).zip(digits(wanted)) {
            Some((have, want)) => have.0 <= want.0 && have.1 <= want.1,
            None => stored == wanted,
        },
    }
}

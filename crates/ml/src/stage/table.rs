//! A small table: part of a saved model, or a DataFrame that a model gives.

use std::sync::Arc;

use arrow::array::{
    Array, ArrayRef, AsArray, BooleanArray, Float64Array, Int64Array, ListArray, RecordBatch,
    StringViewArray, StructArray,
};
use arrow::buffer::{NullBuffer, OffsetBuffer};
use arrow::compute::cast;
use arrow::datatypes::{DataType as Arrow, Float64Type, Int64Type, Schema};
use tindra_expr::MemoryTable;
use tindra_plan::{DataType, Error, Result, StructField, ensure, error, list_field, struct_fields};

use super::{Datum, INVALID_DATA, Matrix};
use crate::column::{VectorBuilder, VectorColumn};

pub struct Table {
    pub schema: Vec<StructField>,
    pub batch: RecordBatch,
}

impl Table {
    /// From arrays with the types' storage. A column is nullable unless it holds numbers or booleans, as in Spark's models.
    pub fn of_arrays<'a>(
        columns: impl IntoIterator<Item = (&'a str, DataType, ArrayRef)>,
    ) -> Result<Self> {
        let field = |(name, data_type, array): (&str, DataType, ArrayRef)| {
            let nullable = array.null_count() > 0
                || !(data_type.is_numeric() || data_type == DataType::Boolean);
            (StructField::new(name, data_type, nullable), array)
        };
        let (schema, arrays): (Vec<_>, Vec<_>) = columns.into_iter().map(field).unzip();
        let batch = RecordBatch::try_new(Arc::new(Schema::new(struct_fields(&schema))), arrays)?;
        Ok(Self { schema, batch })
    }

    /// From each column's cells. A struct's cell is a record with its fields' names.
    pub fn of_columns<'a>(
        columns: impl IntoIterator<Item = (&'a str, DataType, Vec<Datum>)>,
    ) -> Result<Self> {
        let column = |(name, data_type, cells): (&'a str, DataType, Vec<Datum>)| {
            let array = to_array(&data_type, &cells.iter().collect::<Vec<_>>())?;
            Ok((name, data_type, array))
        };
        Self::of_arrays(
            columns
                .into_iter()
                .map(column)
                .collect::<Result<Vec<_>>>()?,
        )
    }

    /// A table of one row.
    pub fn of_row<'a>(cells: impl IntoIterator<Item = (&'a str, DataType, Datum)>) -> Result<Self> {
        Self::of_columns(
            cells
                .into_iter()
                .map(|(name, data_type, cell)| (name, data_type, vec![cell])),
        )
    }

    /// Each row as a record.
    pub fn rows(&self) -> Result<Vec<Datum>> {
        to_records(&self.schema, self.batch.columns(), self.batch.num_rows())
    }

    pub fn into_source(self) -> Arc<MemoryTable> {
        Arc::new(MemoryTable::new(self.schema, [self.batch]))
    }
}

fn to_array(data_type: &DataType, cells: &[&Datum]) -> Result<ArrayRef> {
    fn each<'a, T, C: FromIterator<Option<T>>>(
        cells: &[&'a Datum],
        read: impl Fn(&'a Datum) -> Result<T>,
    ) -> Result<C> {
        cells
            .iter()
            .map(|cell| {
                (!matches!(cell, Datum::Null))
                    .then(|| read(cell))
                    .transpose()
            })
            .collect()
    }
    let nulls = || {
        Some(
            cells
                .iter()
                .map(|cell| !matches!(cell, Datum::Null))
                .collect::<NullBuffer>(),
        )
        .filter(|n| n.null_count() > 0)
    };
    Ok(match data_type {
        DataType::Boolean => Arc::new(each::<_, BooleanArray>(cells, Datum::flag)?),
        DataType::String => Arc::new(each::<_, StringViewArray>(cells, Datum::text)?),
        _ if data_type.is_integral() => cast(
            &each::<_, Int64Array>(cells, Datum::integer)?,
            &data_type.arrow(),
        )?,
        _ if data_type.is_floating() => cast(
            &each::<_, Float64Array>(cells, Datum::number)?,
            &data_type.arrow(),
        )?,
        DataType::Array { element, .. } => {
            let lists: Vec<&[Datum]> = cells
                .iter()
                .map(|cell| {
                    if let Datum::List(items) = cell {
                        &items[..]
                    } else {
                        &[]
                    }
                })
                .collect();
            let items = to_array(
                element,
                &lists.iter().copied().flatten().collect::<Vec<_>>(),
            )?;
            let offsets = OffsetBuffer::from_lengths(lists.iter().map(|list| list.len()));
            Arc::new(ListArray::try_new(
                list_field(element.arrow()),
                offsets,
                items,
                nulls(),
            )?)
        }
        DataType::Struct { fields } => {
            let child = |field: &StructField| {
                let values: Vec<_> = each(cells, |cell| cell.field(&field.name))?;
                to_array(
                    &field.data_type,
                    &values
                        .into_iter()
                        .map(|value| value.unwrap_or(&Datum::Null))
                        .collect::<Vec<_>>(),
                )
            };
            Arc::new(StructArray::try_new(
                struct_fields(fields),
                fields.iter().map(child).collect::<Result<_>>()?,
                nulls(),
            )?)
        }
        DataType::Vector => {
            let mut builder = VectorBuilder::new(cells.len());
            each::<_, Vec<_>>(cells, Datum::vector)?
                .into_iter()
                .for_each(|vector| builder.push_option(vector.map(|v| v.view())));
            builder.finish()?
        }
        DataType::Matrix => {
            let records: Vec<_> = each(cells, |cell| cell.matrix().map(matrix_record))?;
            to_array(
                &data_type.storage(),
                &records
                    .iter()
                    .map(|record| record.as_ref().unwrap_or(&Datum::Null))
                    .collect::<Vec<_>>(),
            )?
        }
        other => return Err(Error::unsupported(format!("{other} in a model's table"))),
    })
}

fn to_records(fields: &[StructField], arrays: &[ArrayRef], rows: usize) -> Result<Vec<Datum>> {
    let mut records = vec![Vec::with_capacity(fields.len()); rows];
    for (field, array) in fields.iter().zip(arrays) {
        records
            .iter_mut()
            .zip(to_cells(&field.data_type, array)?)
            .for_each(|(record, cell)| record.push((field.name.to_string(), cell)));
    }
    Ok(records.into_iter().map(Datum::Record).collect())
}

fn to_cells(data_type: &DataType, array: &ArrayRef) -> Result<Vec<Datum>> {
    let masked = |cells: Vec<Datum>| {
        cells
            .into_iter()
            .enumerate()
            .map(|(row, cell)| {
                if array.is_null(row) {
                    Datum::Null
                } else {
                    cell
                }
            })
            .collect()
    };
    Ok(match data_type {
        DataType::Boolean => array.as_boolean().iter().map(Datum::from).collect(),
        DataType::String => array.as_string_view().iter().map(Datum::from).collect(),
        _ if data_type.is_integral() => cast(array, &Arrow::Int64)?
            .as_primitive::<Int64Type>()
            .iter()
            .map(Datum::from)
            .collect(),
        _ if data_type.is_floating() => cast(array, &Arrow::Float64)?
            .as_primitive::<Float64Type>()
            .iter()
            .map(Datum::from)
            .collect(),
        DataType::Array { element, .. } => {
            let list = |items: Option<ArrayRef>| {
                Ok(items
                    .map(|items| to_cells(element, &items))
                    .transpose()?
                    .into())
            };
            array
                .as_list::<i32>()
                .iter()
                .map(list)
                .collect::<Result<_>>()?
        }
        DataType::Struct { fields } => masked(to_records(
            fields,
            array.as_struct().columns(),
            array.len(),
        )?),
        DataType::Vector => VectorColumn::new(array)?
            .iter()
            .map(|vector| vector.map(|v| v.to_vector()).into())
            .collect(),
        DataType::Matrix => {
            let matrix = |record: Datum| {
                if record == Datum::Null {
                    Ok(record)
                } else {
                    record_matrix(&record).map(Datum::from)
                }
            };
            to_cells(&data_type.storage(), array)?
                .into_iter()
                .map(matrix)
                .collect::<Result<_>>()?
        }
        other => return Err(Error::unsupported(format!("{other} in a model's table"))),
    })
}

fn matrix_record(matrix: &Matrix) -> Datum {
    Datum::record([
        ("type", 1.into()),
        ("numRows", matrix.rows.into()),
        ("numCols", matrix.columns.into()),
        ("colPtrs", Datum::Null),
        ("rowIndices", Datum::Null),
        ("values", matrix.values.clone().into()),
        ("isTransposed", true.into()),
    ])
}

/// Spark stores a matrix dense or compressed, by columns or (when "transposed") by rows.
fn record_matrix(record: &Datum) -> Result<Matrix> {
    const MOST_CELLS: usize = 1 << 28;
    let (rows, columns) = (
        record.field("numRows")?.count()?,
        record.field("numCols")?.count()?,
    );
    ensure!(
        rows * columns <= MOST_CELLS,
        INVALID_DATA,
        "A matrix has more than {MOST_CELLS} cells."
    );
    let (stored, by_rows) = (
        record.field("values")?.items(Datum::number)?,
        record.field("isTransposed")?.flag()?,
    );
    let (lines, length) = if by_rows {
        (rows, columns)
    } else {
        (columns, rows)
    };
    let (starts, places): (Vec<usize>, Vec<usize>) = match record.field("type")?.integer()? {
        0 => (
            record.field("colPtrs")?.items(Datum::count)?,
            record.field("rowIndices")?.items(Datum::count)?,
        ),
        _ => (
            (0..=lines).map(|line| line * length).collect(),
            (0..lines).flat_map(|_| 0..length).collect(),
        ),
    };
    let misfit = || error!(INVALID_DATA, "A matrix's values do not fit its shape.");
    let mut values = vec![0.0; rows * columns];
    for line in 0..lines {
        let Some(&[start, end]) = starts.get(line..line + 2) else {
            return Err(misfit());
        };
        for entry in start..end {
            let (place, value) = places
                .get(entry)
                .filter(|&&place| place < length)
                .zip(stored.get(entry))
                .ok_or_else(misfit)?;
            values[if by_rows {
                line * columns + place
            } else {
                place * columns + line
            }] = *value;
        }
    }
    Ok(Matrix {
        rows,
        columns,
        values,
    })
}

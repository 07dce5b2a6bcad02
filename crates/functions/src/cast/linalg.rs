//! ML vectors and matrices as text.

use std::fmt::Write;

use arrow::array::{ArrowPrimitiveType, AsArray, StructArray};
use arrow::datatypes::{Float64Type, Int8Type, Int32Type};
use tindra_text::number::{double_text, write_double, write_integer};

use super::print::{enclose, span};

/// Spark prints as much of a matrix as fits a terminal of this size.
const MAX_LINES: usize = 21;
const MAX_WIDTH: usize = 80;

fn list<T: ArrowPrimitiveType>(values: &StructArray, field: usize, row: usize) -> &[T::Native] {
    let list = values.column(field).as_list::<i32>();
    &list.values().as_primitive::<T>().values()[span(list.offsets(), row)]
}

fn size(values: &StructArray, field: usize, row: usize) -> usize {
    values
        .column(field)
        .as_primitive::<Int32Type>()
        .value(row)
        .max(0) as usize
}

fn is_dense(values: &StructArray, row: usize) -> bool {
    values.column(0).as_primitive::<Int8Type>().value(row) == 1
}

/// `[1.0,2.0]` or `(3,[0],[1.0])`.
pub(super) fn write_vector(vectors: &StructArray, row: usize, out: &mut String) {
    let values = list::<Float64Type>(vectors, 3, row);
    let mut brackets = ["[", ",", "]"];
    if !is_dense(vectors, row) {
        let indices = list::<Int32Type>(vectors, 2, row);
        _ = write!(out, "({},", size(vectors, 1, row));
        enclose(out, brackets, 0..indices.len(), |index, out| {
            write_integer(out, indices[index].into())
        });
        brackets = [",[", ",", "])"];
    }
    enclose(out, brackets, 0..values.len(), |index, out| {
        write_double(out, values[index])
    });
}

pub(super) fn write_matrix(matrices: &StructArray, row: usize, out: &mut String) {
    let (rows, columns) = (size(matrices, 1, row), size(matrices, 2, row));
    let values = list::<Float64Type>(matrices, 5, row);
    let transposed = matrices.column(6).as_boolean().value(row);
    if is_dense(matrices, row) {
        let position = |row, column| {
            if transposed {
                row * columns + column
            } else {
                column * rows + row
            }
        };
        let cell = |row, column| {
            values
                .get(position(row, column))
                .map_or_else(String::new, |&value| double_text(value))
        };
        return write_grid(rows, columns, cell, out);
    }
    let (starts, indices) = (
        list::<Int32Type>(matrices, 3, row),
        list::<Int32Type>(matrices, 4, row),
    );
    let mut entries: Vec<_> = (0..)
        .zip(indices.iter().zip(values))
        .map(|(entry, (&minor, &value))| {
            let major = starts.partition_point(|&start| start <= entry) as i32 - 1;
            if transposed {
                (minor, major, value)
            } else {
                (major, minor, value)
            }
        })
        .collect();
    entries.sort_by_key(|&(column, row, _)| (column, row));
    _ = write!(out, "{rows} x {columns} CSCMatrix");
    for (column, row, value) in entries.into_iter().take(MAX_LINES - 1) {
        _ = write!(out, "\n({row},{column}) {}", double_text(value));
    }
}

fn write_grid(
    rows: usize,
    columns: usize,
    cell: impl Fn(usize, usize) -> String,
    out: &mut String,
) {
    let shown_rows = if rows > MAX_LINES {
        MAX_LINES - 1
    } else {
        rows
    };
    let mut widths: Vec<usize> = Vec::new();
    while rows > 0 && widths.len() < columns && widths.iter().sum::<usize>() < MAX_WIDTH {
        widths.push(
            (0..shown_rows)
                .map(|row| cell(row, widths.len()).len())
                .max()
                .unwrap_or(0)
                + 2,
        );
    }
    let is_cut = widths.len() < columns;
    let total = format!(" ({columns} total)");
    while is_cut && widths.iter().sum::<usize>() + "...".len() + total.len() >= MAX_WIDTH {
        widths.pop();
    }
    enclose(out, ["", "\n", ""], 0..shown_rows, |row, out| {
        for (column, width) in widths.iter().enumerate() {
            _ = write!(out, "{:width$}", cell(row, column));
        }
        if is_cut {
            out.extend(["...", if row == 0 { &total } else { "" }]);
        }
    });
    if shown_rows < rows {
        _ = write!(out, "\n... ({rows} total)");
    }
}

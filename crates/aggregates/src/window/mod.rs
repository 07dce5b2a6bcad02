//! The functions that exist only with `OVER`.

mod counter;
mod offset;
mod rank;

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use arrow::array::ArrayRef;
use tindra_expr::{Call, Expr, Function, FunctionKind, Kind, WindowFunction, WindowLayout};
use tindra_plan::{DataType, FrameBound, Result, WindowFrame};

pub static FAMILIES: [&[Function]; 3] = [rank::FUNCTIONS, offset::FUNCTIONS, counter::FUNCTIONS];

const fn function(
    names: &'static [&'static str],
    arity: RangeInclusive<usize>,
    doc: &'static str,
    api: &'static [&'static str],
    resolve: fn(&mut Call<'_>) -> Result<Expr>,
) -> Function {
    Function::new(names, arity, doc, api, resolve).of_kind(FunctionKind::Window)
}

/// A nullable window function.
fn window(
    data_type: DataType,
    arguments: Vec<Expr>,
    fixed_frame: Option<WindowFrame>,
    kernel: impl Fn(&[ArrayRef], &WindowLayout) -> Result<ArrayRef> + Send + Sync + 'static,
) -> Expr {
    Expr::new(
        Kind::Window(WindowFunction {
            function: Arc::new(kernel),
            arguments,
            fixed_frame,
        }),
        data_type,
        true,
    )
}

/// The frame from the partition's start to the current row, or to its last peer.
fn growing(rows: bool) -> Option<WindowFrame> {
    Some(WindowFrame {
        rows,
        lower: FrameBound::Unbounded,
        upper: FrameBound::CurrentRow,
    })
}

/// The runs of rows between boundaries.
fn runs(boundaries: &[usize]) -> impl Iterator<Item = Range<usize>> {
    boundaries.windows(2).map(|pair| pair[0]..pair[1])
}

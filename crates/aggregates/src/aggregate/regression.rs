//! Statistics of two columns, over the rows in which neither is null.

use arrow::compute::{is_null, nullif};
use tindra_expr::{Call, Expr, Function};
use tindra_plan::{DataType, Result};

use super::count::count;
use super::function;
use super::moments::{deviate, pool, spread};
use super::sum::mean;
use crate::accumulator::{Fold, Folding, aggregate};
use crate::arguments::number;

const Y: usize = 0;
const X: usize = 1;

pub static FUNCTIONS: &[Function] = &[
    function(
        &["corr"],
        2..=2,
        "Gives Pearson's correlation, or null if a column is constant.",
        &["corr(col1, col2)"],
        |call| paired(call, Lead::First, |pairs| pairs.correlation()),
    ),
    function(
        &["covar_pop"],
        2..=2,
        "Gives the population covariance.",
        &["covar_pop(col1, col2)"],
        |call| paired(call, Lead::First, |pairs| Some(pairs.products / pairs.n)),
    ),
    function(
        &["covar_samp"],
        2..=2,
        "Gives the sample covariance.",
        &["covar_samp(col1, col2)"],
        |call| {
            paired(call, Lead::First, |pairs| {
                (pairs.n > 1.0).then(|| pairs.products / (pairs.n - 1.0))
            })
        },
    ),
    function(
        &["regr_count"],
        2..=2,
        "Counts the pairs with no null.",
        &["regr_count(y, x)"],
        |call| count(call, vec![number(call, Y)?, number(call, X)?]),
    ),
    function(
        &["regr_avgx"],
        2..=2,
        "Gives the mean of x over the pairs with no null.",
        &["regr_avgx(y, x)"],
        |call| one_side(call, X, mean),
    ),
    function(
        &["regr_avgy"],
        2..=2,
        "Gives the mean of y over the pairs with no null.",
        &["regr_avgy(y, x)"],
        |call| one_side(call, Y, mean),
    ),
    function(
        &["regr_sxx"],
        2..=2,
        "Gives the sum of x's squared deviations over the pairs with no null.",
        &["regr_sxx(y, x)"],
        |call| one_side(call, X, squares),
    ),
    function(
        &["regr_syy"],
        2..=2,
        "Gives the sum of y's squared deviations over the pairs with no null.",
        &["regr_syy(y, x)"],
        |call| one_side(call, Y, squares),
    ),
    function(
        &["regr_sxy"],
        2..=2,
        "Gives the sum of the products of x's and y's deviations.",
        &["regr_sxy(y, x)"],
        |call| paired(call, Lead::First, |pairs| Some(pairs.products)),
    ),
    function(
        &["regr_slope"],
        2..=2,
        "Gives the slope of the least-squares line of y on x.",
        &["regr_slope(y, x)"],
        |call| paired(call, Lead::Second, |pairs| pairs.slope()),
    ),
    function(
        &["regr_intercept"],
        2..=2,
        "Gives the intercept of the least-squares line of y on x.",
        &["regr_intercept(y, x)"],
        |call| {
            paired(call, Lead::Second, |pairs| {
                Some(pairs.means[1] - pairs.slope()? * pairs.means[0])
            })
        },
    ),
    function(
        &["regr_r2"],
        2..=2,
        "Gives the share of y's variance that the least-squares line explains.",
        &["regr_r2(y, x)"],
        |call| {
            paired(call, Lead::First, |pairs| match pairs.squares {
                [_, 0.0] => None,
                [0.0, _] => Some(1.0),
                _ => pairs.correlation().map(|r| r * r),
            })
        },
    ),
];

fn squares(call: &mut Call) -> Result<Expr> {
    spread(call, |_, m2| Some(m2))
}

/// Applies an aggregate of one column to one side of the complete pairs.
fn one_side(call: &mut Call, side: usize, resolve: fn(&mut Call) -> Result<Expr>) -> Result<Expr> {
    let (wanted, other) = (number(call, side)?, number(call, 1 - side)?);
    let masked = Expr::call(
        wanted.data_type.clone(),
        vec![wanted, other],
        |values, rows| {
            Ok(nullif(
                &values[0].to_array(rows)?,
                &is_null(&values[1].to_array(rows)?)?,
            )?)
        },
    );
    let given = std::mem::replace(&mut call.arguments, vec![masked]);
    let result = resolve(call);
    call.arguments = given;
    result
}

/// Which argument the formulas take first. A line's fit starts from x.
#[derive(Clone, Copy, PartialEq)]
enum Lead {
    First,
    Second,
}

fn paired(call: &mut Call, lead: Lead, statistic: fn(Pairs) -> Option<f64>) -> Result<Expr> {
    let mut arguments = vec![
        call.expect(0, &DataType::Double)?,
        call.expect(1, &DataType::Double)?,
    ];
    if lead == Lead::Second {
        arguments.reverse();
    }
    aggregate(
        call,
        DataType::Double,
        arguments,
        Folding::of(Comoments { lead, statistic }),
    )
}

/// At least one pair: the sums of their deviations' squares and products.
struct Pairs {
    n: f64,
    means: [f64; 2],
    squares: [f64; 2],
    products: f64,
}

impl Pairs {
    fn correlation(&self) -> Option<f64> {
        let scale = (self.squares[0] * self.squares[1]).sqrt();
        (!self.squares.contains(&0.0) && scale != 0.0).then(|| self.products / scale)
    }

    fn slope(&self) -> Option<f64> {
        (self.squares[0] != 0.0).then(|| self.products / self.squares[0])
    }
}

#[derive(Clone, Copy)]
struct Comoments {
    lead: Lead,
    statistic: fn(Pairs) -> Option<f64>,
}

impl Fold for Comoments {
    type Input = (f64, f64);
    /// The count, mean and squares of one column, the mean and squares of the other, and the products.
    type State = [f64; 6];
    type Output = f64;

    fn add(&self, state: &mut [f64; 6], (a, b): (f64, f64)) {
        let [mut first @ .., b_mean, b_squares, products] = *state;
        let (old_squares, da, db) = (first[2], deviate(&mut first, a), b - b_mean);
        let [n, a_mean, a_squares] = first;
        let b_mean = b_mean + db / n;
        // Spark's correlation and its line fit round the same sum differently.
        let a_squares = if self.lead == Lead::First {
            old_squares + da * (a - a_mean)
        } else {
            a_squares
        };
        *state = [
            n,
            a_mean,
            a_squares,
            b_mean,
            b_squares + db * (b - b_mean),
            products + da * (b - b_mean),
        ];
    }

    fn merge(&self, state: &mut [f64; 6], later: &[f64; 6]) {
        let (
            [mut a @ .., b_mean, b_squares, products],
            [later_a @ .., later_mean, later_squares, more],
        ) = (*state, *later);
        let (n1, n2, mut b) = (a[0], later_a[0], [a[0], b_mean, b_squares]);
        let across = if n1 * n2 == 0.0 {
            0.0
        } else {
            (later_a[1] - a[1]) * ((later_mean - b_mean) / (n1 + n2)) * n1 * n2
        };
        pool(&mut a, later_a);
        pool(&mut b, [n2, later_mean, later_squares]);
        *state = [a[0], a[1], a[2], b[1], b[2], products + more + across];
    }

    fn finish(
        &self,
        &[n, a_mean, a_squares, b_mean, b_squares, products]: &[f64; 6],
    ) -> Result<Option<f64>> {
        let pairs = Pairs {
            n,
            means: [a_mean, b_mean],
            squares: [a_squares, b_squares],
            products,
        };
        Ok(if n > 0.0 {
            (self.statistic)(pairs)
        } else {
            None
        })
    }
}

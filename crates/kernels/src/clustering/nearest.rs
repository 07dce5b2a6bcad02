//! The nearest centre to each point.
//!
//! Dense points are screened sixteen at a time in single precision. A point whose two best centres are within the
//! rounding error of each other is measured again in double precision, so the answer is always the exact one.

use std::sync::OnceLock;

use super::centers::CANCELLED;
use super::{Block, Centers};
use crate::VectorView;
use crate::panel::{LANES, Lanes, interleave, products};
use crate::prefetch::prefetch;
use crate::simd::{add_scaled, dot, vectorized};

/// Centres, laid out for searching when they are first needed.
pub struct Search {
    pub centers: Centers,
    screen: OnceLock<Screen>,
    /// `-2 × centre`, feature by feature.
    columns: OnceLock<Vec<f64>>,
}

/// The centres about their own mean, which keeps the digits of data that lies far from the origin.
struct Screen {
    origin: Vec<f64>,
    /// `-2 × centre`, in fours.
    fours: Vec<[f32; 4]>,
    /// Squared lengths. The spare lanes are infinitely far.
    squares: Vec<[f32; 4]>,
}

#[derive(Clone, Copy)]
pub(super) struct Found {
    pub center: u32,
    /// Every other centre is at least this much farther away, in plain distance.
    pub margin: f64,
}

impl Found {
    /// From the two least squared distances, each right to within `error`.
    #[inline(always)]
    fn new(center: u32, first: f64, second: f64, error: f64) -> Self {
        let margin = (second - error).max(0.0).sqrt() - (first + error).max(0.0).sqrt();
        Self { center, margin }
    }
}

/// The place of the first of the least values, that value, and the next least.
#[inline(always)]
fn two_least(values: impl Iterator<Item = f64>) -> (u32, f64, f64) {
    let (mut place, mut first, mut second) = (0, f64::INFINITY, f64::INFINITY);
    for (value, at) in values.zip(0..) {
        if value < first {
            (place, first, second) = (at, value, first);
        } else if value < second {
            second = value;
        }
    }
    (place, first, second)
}

impl Screen {
    fn new(centers: &Centers) -> Self {
        let (count, width) = (centers.count(), centers.width());
        let mut origin = vec![0.0; width];
        (0..count)
            .for_each(|center| add_scaled(&mut origin, 1.0 / count as f64, centers.get(center)));
        let mut squares = vec![[f32::INFINITY; 4]; count.div_ceil(4)];
        for center in 0..count {
            squares[center / 4][center % 4] =
                centers.distance(center, VectorView::dense(&origin)) as f32;
        }
        let fours = interleave(count, width, |center, at| {
            (-2.0 * (centers.get(center)[at] - origin[at])) as f32
        });
        Self {
            origin,
            fours,
            squares,
        }
    }

    /// For each lane: the best centre, and the two least values of `|c|² − 2x·c`.
    #[inline(always)]
    fn rank(&self, panel: &[Lanes]) -> ([u32; LANES], Lanes, Lanes) {
        let (mut best, mut first, mut second) =
            ([0; LANES], [f32::INFINITY; LANES], [f32::INFINITY; LANES]);
        let mut center = 0;
        for (four, squares) in self.fours.chunks_exact(panel.len()).zip(&self.squares) {
            for (products, square) in products(panel, four).iter().zip(squares) {
                for lane in 0..LANES {
                    let score = products[lane] + square;
                    let loser = if score > first[lane] {
                        score
                    } else {
                        first[lane]
                    };
                    second[lane] = if loser < second[lane] {
                        loser
                    } else {
                        second[lane]
                    };
                    best[lane] = if score < first[lane] {
                        center
                    } else {
                        best[lane]
                    };
                    first[lane] = if score < first[lane] {
                        score
                    } else {
                        first[lane]
                    };
                }
                center += 1;
            }
        }
        (best, first, second)
    }
}

impl Search {
    pub fn new(centers: Centers) -> Self {
        Self {
            centers,
            screen: OnceLock::new(),
            columns: OnceLock::new(),
        }
    }

    /// Each row's nearest centre. The first wins a tie.
    pub fn nearest(&self, block: &Block) -> Vec<u32> {
        let rows: Vec<u32> = (0..block.rows() as u32).collect();
        self.find(block, &rows)
            .iter()
            .map(|found| found.center)
            .collect()
    }

    pub(super) fn find(&self, block: &Block, rows: &[u32]) -> Vec<Found> {
        let mut found = Vec::with_capacity(rows.len());
        vectorized(
            #[inline(always)]
            || match block.is_dense() {
                true => self.find_dense(block, rows, &mut found),
                false => self.find_sparse(block, rows, &mut found),
            },
        );
        found
    }

    #[inline(always)]
    fn measure(&self, point: VectorView) -> Found {
        let (center, first, second) =
            two_least((0..self.centers.count()).map(|center| self.centers.distance(center, point)));
        Found::new(center, first, second, CANCELLED * first)
    }

    #[inline(always)]
    fn find_dense(&self, block: &Block, rows: &[u32], found: &mut Vec<Found>) {
        let screen = self.screen.get_or_init(|| Screen::new(&self.centers));
        let mut panel = vec![[0.0; LANES]; block.width()];
        let rounding = (block.width() + 4) as f64 * f64::from(f32::EPSILON);
        let mut later = rows.iter().skip(LANES);
        for rows in rows.chunks(LANES) {
            for (lane, &row) in (0..LANES).zip(rows) {
                if let Some(&later) = later.next() {
                    prefetch(block.row(later as usize).values);
                }
                let values = block.row(row as usize).values.iter().zip(&screen.origin);
                for (lanes, (value, origin)) in panel.iter_mut().zip(values) {
                    lanes[lane] = (value - origin) as f32;
                }
            }
            let mut squares = [0.0f32; LANES];
            for lanes in &panel {
                for lane in 0..LANES {
                    squares[lane] += lanes[lane] * lanes[lane];
                }
            }
            let (best, first, second) = screen.rank(&panel);
            for (lane, &row) in (0..LANES).zip(rows) {
                let square = f64::from(squares[lane]);
                let (first, second) = (
                    square + f64::from(first[lane]),
                    square + f64::from(second[lane]),
                );
                // A centre at squared distance D has |c| ≤ |x| + √D, so (|x| + |c|)² ≤ 8|x|² + 2D.
                let error = rounding * (4.0 * square + second) + 1e-30;
                let is_clear = second - first > 2.0 * error && first.is_finite();
                found.push(match is_clear {
                    true => Found::new(best[lane], first, second, error),
                    false => self.measure(block.row(row as usize)),
                });
            }
        }
    }

    #[inline(always)]
    fn find_sparse(&self, block: &Block, rows: &[u32], found: &mut Vec<Found>) {
        let (centers, count) = (&self.centers, self.centers.count());
        let columns = self.columns.get_or_init(|| {
            let column = |at| (0..count).map(move |center| -2.0 * centers.get(center)[at]);
            (0..centers.width()).flat_map(column).collect()
        });
        let mut scores = vec![0.0; count];
        for &row in rows {
            let point = block.row(row as usize);
            scores.copy_from_slice(&centers.squares);
            point.for_each(|at, value| {
                add_scaled(&mut scores, value, &columns[at * count..][..count])
            });
            let square = dot(point.values, point.values);
            let (center, first, second) = two_least(scores.iter().map(|score| score + square));
            let error = CANCELLED * (square + centers.squares[center as usize]);
            found.push(match first > error {
                true => Found::new(center, first, second, error),
                false => self.measure(point),
            });
        }
    }
}

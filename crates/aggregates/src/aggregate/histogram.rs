//! Ben-Haim and Tom-Tov's streaming histogram.

use std::sync::Arc;

use arrow::array::{ArrayRef, Float64Array, StructArray};
use tindra_expr::{Call, Expr, Function};
use tindra_plan::{DataType, Result, StructField, struct_fields};

use super::function;
use super::percentile::Scale;
use crate::accumulator::{Summaries, Summary, aggregate, from_words, to_words};
use crate::arguments::bounded;
use crate::storage::lists;

pub static FUNCTIONS: &[Function] = &[function(
    &["histogram_numeric"],
    2..=2,
    "Approximates the distribution by bins of uneven width, each with its centre `x` and height `y`.",
    &["histogram_numeric(col, nBins: number)"],
    histogram_numeric,
)];

fn histogram_numeric(call: &mut Call) -> Result<Expr> {
    let (value, scale) = Scale::of(call, 0)?;
    let room = bounded(call, 1, "the number of bins", 2..=i32::MAX)?;
    let fields = [
        StructField::new("x", scale.data_type.clone(), true),
        StructField::new("y", DataType::Double, true),
    ];
    let data_type = DataType::array(DataType::structure(fields.clone()), true);
    let empty = Histogram {
        room,
        bins: Vec::new(),
        random: JavaRandom::new(31_183),
    };
    let accumulator = Summaries::of(empty, move |histograms| {
        let column = |side: usize| -> ArrayRef {
            Arc::new(Float64Array::from_iter_values(
                histograms
                    .iter()
                    .flat_map(|h| h.bins.iter().map(|bin| bin[side])),
            ))
        };
        let bins = StructArray::try_new(
            struct_fields(&fields),
            vec![scale.restore(column(0))?, column(1)],
            None,
        )?;
        let lengths: Vec<_> = histograms
            .iter()
            .map(|h| Some(h.bins.len()).filter(|&length| length > 0))
            .collect();
        lists(Arc::new(bins), &lengths)
    });
    aggregate(call, data_type, vec![value], accumulator)
}

#[derive(Clone)]
struct Histogram {
    room: usize,
    /// Centre and height, by centre.
    bins: Vec<[f64; 2]>,
    /// Chooses among equally close bins, with Spark's seed.
    random: JavaRandom,
}

impl Histogram {
    /// Joins the closest bins until the rest fit.
    fn trim(&mut self) {
        while self.bins.len() > self.room {
            let distance = |left: usize| self.bins[left + 1][0] - self.bins[left][0];
            let (mut closest, mut ties) = (0, 1.0);
            for left in 1..self.bins.len() - 1 {
                if distance(left) < distance(closest) {
                    (closest, ties) = (left, 1.0);
                } else if distance(left) == distance(closest) {
                    ties += 1.0;
                    closest = if self.random.next_double() <= 1.0 / ties {
                        left
                    } else {
                        closest
                    };
                }
            }
            let ([x1, y1], [x2, y2]) = (self.bins[closest], self.bins.remove(closest + 1));
            let height = y1 + y2;
            self.bins[closest] = [x1 * (y1 / height) + x2 / height * y2, height];
        }
    }
}

impl Summary for Histogram {
    type Input = f64;

    fn add(&mut self, value: f64) {
        let place = self.bins.partition_point(|&[centre, _]| centre < value);
        match self.bins.get_mut(place) {
            Some([centre, height]) if *centre == value => *height += 1.0,
            _ => self.bins.insert(place, [value, 1.0]),
        }
        self.trim();
    }

    fn into_bytes(self) -> Vec<u8> {
        from_words(&self.bins)
    }

    fn merge(&mut self, bytes: &[u8]) {
        self.bins.extend(to_words::<[f64; 2]>(bytes));
        self.bins.sort_by(|a, b| a[0].total_cmp(&b[0]));
        self.trim();
    }

    fn heap_size(&self) -> usize {
        self.bins.capacity() * size_of::<[f64; 2]>()
    }
}

/// The linear congruential generator that `java.util.Random` specifies.
#[derive(Clone)]
struct JavaRandom(u64);

impl JavaRandom {
    const MULTIPLIER: u64 = 0x5_DEEC_E66D;

    fn new(seed: u64) -> Self {
        Self(seed ^ Self::MULTIPLIER)
    }

    fn next_bits(&mut self, bits: u32) -> u64 {
        self.0 = self.0.wrapping_mul(Self::MULTIPLIER).wrapping_add(11) % (1 << 48);
        self.0 >> (48 - bits)
    }

    fn next_double(&mut self) -> f64 {
        ((self.next_bits(26) << 27) + self.next_bits(27)) as f64 / (1_u64 << 53) as f64
    }
}

//! Fitted factors, and the best matches for them.

use hashbrown::HashMap;

use crate::panel::{LANES, Lanes, interleave, products};
use crate::simd::vectorized;

/// The ids of users or items, each with its position.
pub struct Ids {
    all: Vec<i32>,
    positions: HashMap<i32, u32>,
}

impl Ids {
    pub fn new(all: Vec<i32>) -> Self {
        Self {
            positions: all.iter().copied().zip(0..).collect(),
            all,
        }
    }

    pub fn all(&self) -> &[i32] {
        &self.all
    }

    /// How many are distinct.
    pub fn count(&self) -> usize {
        self.positions.len()
    }

    pub fn position(&self, id: i32) -> Option<usize> {
        self.positions.get(&id).map(|&position| position as usize)
    }
}

pub struct Factors {
    pub rank: usize,
    pub ids: Ids,
    /// Factor by factor.
    pub values: Vec<f32>,
}

impl Factors {
    pub fn of(&self, id: i32) -> Option<&[f32]> {
        self.ids
            .position(id)
            .map(|position| &self.values[position * self.rank..][..self.rank])
    }

    /// The rating of each pair of one of these ids with one of `other`'s. NaN where either is unknown.
    pub fn ratings(&self, ids: &[i32], other: &Self, other_ids: &[i32]) -> Vec<f32> {
        let rating = |(&id, &other_id)| match (self.of(id), other.of(other_id)) {
            (Some(a), Some(b)) => a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b),
            _ => f32::NAN,
        };
        ids.iter().zip(other_ids).map(rating).collect()
    }
}

/// Factors, laid out for finding the best of them.
pub struct Ranker {
    rank: usize,
    ids: Vec<i32>,
    panels: Vec<Lanes>,
}

/// The best matches so far. It lets twice as many pile up before it drops the worse half.
#[derive(Clone)]
struct Shortlist {
    matches: Vec<(f32, i32)>,
    bar: f32,
}

/// Best first. As in Spark, the larger id wins a tie.
fn order(a: &(f32, i32), b: &(f32, i32)) -> std::cmp::Ordering {
    b.0.total_cmp(&a.0).then(b.1.cmp(&a.1))
}

impl Shortlist {
    fn offer(&mut self, ratings: &Lanes, ids: &[i32], count: usize) {
        let offers = ratings.iter().copied().zip(ids.iter().copied());
        self.matches
            .extend(offers.filter(|&(rating, _)| rating >= self.bar || rating.is_nan()));
        if self.matches.len() >= 2 * count {
            self.bar = self.matches.select_nth_unstable_by(count - 1, order).1.0;
            self.matches.truncate(count);
            if self.bar.is_nan() {
                self.bar = f32::NEG_INFINITY;
            }
        }
    }
}

impl Ranker {
    pub fn new(factors: &Factors) -> Self {
        let (rank, ids) = (factors.rank, factors.ids.all().to_vec());
        let panels = interleave(ids.len(), rank, |factor, at| {
            factors.values[factor * rank + at]
        });
        Self { rank, ids, panels }
    }

    /// The ids and the ratings of each query's `count` best matches, query by query. `count` is from 1 to the number of factors.
    pub fn best(&self, queries: &[&[f32]], count: usize) -> (Vec<i32>, Vec<f32>) {
        let mut best = (
            Vec::with_capacity(queries.len() * count),
            Vec::with_capacity(queries.len() * count),
        );
        // Each panel is read once for a group of queries that fits in the cache.
        for queries in queries.chunks(64) {
            let fours: Vec<[f32; 4]> =
                interleave(queries.len(), self.rank, |query, at| queries[query][at]);
            let mut lists = vec![
                Shortlist {
                    matches: Vec::new(),
                    bar: f32::NEG_INFINITY
                };
                queries.len()
            ];
            vectorized(
                #[inline(always)]
                || {
                    for (panel, ids) in self
                        .panels
                        .chunks_exact(self.rank)
                        .zip(self.ids.chunks(LANES))
                    {
                        for (four, lists) in fours.chunks_exact(self.rank).zip(lists.chunks_mut(4))
                        {
                            for (ratings, list) in products(panel, four).iter().zip(lists) {
                                if !ratings
                                    .iter()
                                    .fold(true, |below, &rating| below & (rating < list.bar))
                                {
                                    list.offer(ratings, ids, count);
                                }
                            }
                        }
                    }
                },
            );
            for mut list in lists {
                list.matches.sort_unstable_by(order);
                best.extend(
                    list.matches
                        .into_iter()
                        .take(count)
                        .map(|(rating, id)| (id, rating)),
                );
            }
        }
        best
    }
}

//! A most-significant-digit radix sort whose digits are equal slices of the scores' range.
//!
//! Scores spread far more evenly over their range than over their bits, so two levels nearly sort a million of them.

use super::Scored;

/// More items than this are first cut into pieces that fit the cache.
const CACHED: usize = 1 << 14;
const WIDE_BUCKETS: usize = 1 << 10;
/// Buckets up to this size are left to the insertion sort.
const SMALL: usize = 24;
/// Scores that still crowd together after this many levels are sorted by comparison.
const MOST_LEVELS: usize = 6;

/// Sorts by descending score.
pub fn sort_descending(items: &mut Vec<Scored>) {
    let mut sorted = vec![Scored::default(); items.len()];
    sort_into(items, &mut sorted, &mut Vec::new(), MOST_LEVELS);
    *items = sorted;
}

/// Leaves anything in `from`. `ends` is a stack of bucket boundaries that the levels share.
fn sort_into(from: &mut [Scored], to: &mut [Scored], ends: &mut Vec<u32>, levels: usize) {
    let (low, high) = range(from);
    if low == high {
        return to.copy_from_slice(from);
    }
    let buckets = if from.len() > CACHED {
        WIDE_BUCKETS
    } else {
        2 * from.len()
    };
    let scale = (buckets as f64 - 1.0) / (high - low);
    if levels == 0
        || !scale.is_normal()
        || from.len() <= SMALL
        || u32::try_from(from.len()).is_err()
    {
        to.copy_from_slice(from);
        return to.sort_unstable_by(|a, b| b.score.total_cmp(&a.score));
    }
    // Adding 2⁵² leaves the nearest whole number in the low bits, at less cost than a cast.
    let bucket = |item: &Scored| {
        ((high - item.score) * scale + 4_503_599_627_370_496.0).to_bits() as u32 as usize
    };

    let base = ends.len();
    ends.resize(base + buckets, 0);
    let places = &mut ends[base..];
    from.iter().for_each(|item| places[bucket(item)] += 1);
    let (mut start, mut largest) = (0, 0);
    for place in places.iter_mut() {
        largest = largest.max(*place);
        start += std::mem::replace(place, start);
    }
    for item in from.iter() {
        let place = &mut places[bucket(item)];
        to[*place as usize] = *item;
        *place += 1;
    }

    let is_wide = from.len() > CACHED;
    if is_wide || largest as usize > SMALL {
        let mut start = 0;
        for at in base..base + buckets {
            let piece = start..ends[at] as usize;
            start = piece.end;
            if piece.len() > SMALL {
                // The front of `from` is free by now, and stays in the cache from piece to piece.
                let spare = &mut from[..piece.len()];
                spare.copy_from_slice(&to[piece.clone()]);
                sort_into(spare, &mut to[piece], ends, levels - 1);
            } else if is_wide {
                insertion_sort(&mut to[piece]);
            }
        }
    }
    if !is_wide {
        insertion_sort(to);
    }
    ends.truncate(base);
}

fn range(items: &[Scored]) -> (f64, f64) {
    let (mut lows, mut highs) = ([f64::INFINITY; 4], [f64::NEG_INFINITY; 4]);
    let mut widen = |lane: usize, score: f64| {
        lows[lane] = if score < lows[lane] {
            score
        } else {
            lows[lane]
        };
        highs[lane] = if score > highs[lane] {
            score
        } else {
            highs[lane]
        };
    };
    let (blocks, rest) = items.as_chunks::<4>();
    blocks
        .iter()
        .for_each(|block| (0..4).for_each(|lane| widen(lane, block[lane].score)));
    rest.iter().for_each(|item| widen(0, item.score));
    (
        lows.into_iter().fold(f64::INFINITY, f64::min),
        highs.into_iter().fold(f64::NEG_INFINITY, f64::max),
    )
}

fn insertion_sort(items: &mut [Scored]) {
    for next in 1..items.len() {
        let (item, mut place) = (items[next], next);
        if items[place - 1].score < item.score {
            while place > 0 && items[place - 1].score < item.score {
                items[place] = items[place - 1];
                place -= 1;
            }
            items[place] = item;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spread_of_scores_sorts_as_comparison_does() {
        let spreads: [fn(f64) -> f64; 6] = [
            |u| u - 0.5,
            |u| (u * 40.0).floor(),
            |u| (-700.0 * u).exp(),
            |u| 1.0 / (u - 0.5),
            |u| 1e308 * (2.0 * u - 1.0),
            |u| 1.0 / (u * 3.0).floor(),
        ];
        for spread in spreads {
            for count in [0, 1, 30, 5000, 60_000] {
                let mut scores: Vec<f64> = (0..count)
                    .map(|i| spread((f64::from(i) * 0.618_033_988_749_895).fract()))
                    .collect();
                let mut items = scores
                    .iter()
                    .map(|&score| Scored::new(score, true, 1.0))
                    .collect();
                sort_descending(&mut items);
                scores.sort_by(|a, b| b.total_cmp(a));
                assert!(items.iter().map(|item| item.score).eq(scores));
            }
        }
    }
}

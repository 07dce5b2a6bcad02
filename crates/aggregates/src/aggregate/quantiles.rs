//! Greenwald and Khanna's quantile summary, with Spark's buffering and thresholds so that it picks the same values.

use crate::accumulator::{Summary, from_words, to_words};

/// Values wait unsorted until there are this many.
const BUFFERED: usize = 50_000;
/// A summary is compressed once it has this many samples.
const COMPRESSED: usize = 10_000;

#[derive(Clone, Copy)]
struct Sample {
    value: f64,
    /// How far its lowest possible rank is above that of the sample before it.
    gap: u64,
    /// How far its highest possible rank is above its lowest.
    slack: u64,
}

#[derive(Clone)]
pub struct Quantiles {
    error: f64,
    samples: Vec<Sample>,
    /// How many values the samples stand for.
    count: u64,
    waiting: Vec<f64>,
    compressed: bool,
}

impl Quantiles {
    pub fn new(error: f64) -> Self {
        Self {
            error,
            samples: Vec::new(),
            count: 0,
            waiting: Vec::new(),
            compressed: true,
        }
    }

    /// The most that a rank among this many values may be uncertain by.
    fn tolerance(&self, count: u64) -> f64 {
        2.0 * self.error * count as f64
    }

    fn insert_waiting(&mut self) {
        let mut waiting = std::mem::take(&mut self.waiting);
        waiting.sort_unstable_by(f64::total_cmp);
        let mut old = std::mem::take(&mut self.samples).into_iter().peekable();
        self.samples.reserve(old.len() + waiting.len());
        for (position, &value) in waiting.iter().enumerate() {
            self.samples.extend(std::iter::from_fn(|| {
                old.next_if(|sample| sample.value.total_cmp(&value).is_le())
            }));
            self.count += 1;
            let outermost =
                self.samples.is_empty() || (old.len() == 0 && position == waiting.len() - 1);
            let slack = if outermost {
                0
            } else {
                self.tolerance(self.count) as u64
            };
            self.samples.push(Sample {
                value,
                gap: 1,
                slack,
            });
        }
        self.samples.extend(old);
    }

    /// From the top down, each sample absorbs those below it while the tolerance allows. The least one stays.
    fn compress(&mut self) {
        self.compressed = true;
        let (tolerance, samples) = (self.tolerance(self.count), &mut self.samples);
        if samples.len() < 3 {
            return;
        }
        let mut head = samples.len() - 1;
        for next in (1..head).rev() {
            if ((samples[next].gap + samples[head].gap + samples[head].slack) as f64) < tolerance {
                samples[head].gap += samples[next].gap;
            } else {
                head -= 1;
                samples[head] = samples[next];
            }
        }
        samples.drain(1..head);
    }

    fn settle(&mut self) {
        if !self.compressed {
            self.insert_waiting();
            self.compress();
        }
    }

    /// Appends the value at each percentage, or nothing if there were no values.
    pub fn query(&mut self, percentages: &[f64], found: &mut Vec<f64>) {
        self.settle();
        let (Some(least), Some(greatest)) = (self.samples.first(), self.samples.last()) else {
            return;
        };
        let allowed = self
            .samples
            .iter()
            .map(|sample| sample.gap + sample.slack)
            .max()
            .unwrap_or(0)
            / 2;
        let mut order = Vec::from_iter(0..percentages.len());
        order.sort_by(|&a, &b| percentages[a].total_cmp(&percentages[b]));
        let (start, mut index, mut lowest) = (found.len(), 0, least.gap);
        found.resize(start + percentages.len(), greatest.value);
        for position in order {
            let percentage = percentages[position];
            let rank = (percentage * self.count as f64).ceil() as u64;
            if percentage <= self.error {
                found[start + position] = least.value;
            } else if percentage < 1.0 - self.error {
                let near = |lowest: u64, sample: Sample| {
                    lowest + sample.slack <= rank + allowed && rank <= lowest + allowed
                };
                while index + 1 < self.samples.len() && !near(lowest, self.samples[index]) {
                    index += 1;
                    lowest += self.samples[index].gap;
                }
                found[start + position] = self.samples[index].value;
            }
        }
    }
}

impl Summary for Quantiles {
    type Input = f64;

    #[inline]
    fn add(&mut self, value: f64) {
        self.waiting
            .push(if value.is_nan() { f64::NAN } else { value });
        self.compressed = false;
        // With so small an error that nothing is ever absorbed, longer waits keep the inserting linear.
        if self.waiting.len() >= BUFFERED
            && (self.waiting.len() >= self.samples.len() || self.tolerance(self.count) >= 1.0)
        {
            self.insert_waiting();
            if self.samples.len() >= COMPRESSED {
                self.compress();
            }
        }
    }

    fn into_bytes(mut self) -> Vec<u8> {
        self.settle();
        from_words(
            &self
                .samples
                .iter()
                .map(|sample| [sample.value.to_bits(), sample.gap, sample.slack])
                .collect::<Vec<_>>(),
        )
    }

    fn merge(&mut self, bytes: &[u8]) {
        self.settle();
        let sample = |[bits, gap, slack]: [u64; 3]| Sample {
            value: f64::from_bits(bits),
            gap,
            slack,
        };
        let (ours, theirs) = (
            std::mem::take(&mut self.samples),
            to_words(bytes).map(sample).collect::<Vec<_>>(),
        );
        let their_count: u64 = theirs.iter().map(|sample| sample.gap).sum();
        // A sample that falls among the other side's samples takes on that side's uncertainty.
        let (our_slack, their_slack) = (
            self.tolerance(self.count) as u64,
            self.tolerance(their_count) as u64,
        );
        let (mut i, mut j) = (0, 0);
        self.samples.reserve(ours.len() + theirs.len());
        while i < ours.len() && j < theirs.len() {
            let (next, more) = if ours[i].value.total_cmp(&theirs[j].value).is_lt() {
                i += 1;
                (ours[i - 1], if j > 0 { their_slack } else { 0 })
            } else {
                j += 1;
                (theirs[j - 1], if i > 0 { our_slack } else { 0 })
            };
            self.samples.push(Sample {
                slack: next.slack + more,
                ..next
            });
        }
        self.samples.extend(ours[i..].iter().chain(&theirs[j..]));
        self.count += their_count;
        if !ours.is_empty() && !theirs.is_empty() {
            self.compress();
        }
    }

    fn heap_size(&self) -> usize {
        self.samples.capacity() * size_of::<Sample>() + self.waiting.capacity() * size_of::<f64>()
    }
}

//! Runs resolved operators in a fixed order on any number of threads, within the memory limit.
//!
//! An operator's output is a list of partitions whose bounds depend on the data alone. Partitions run in parallel and
//! are always put together in their order, so rows, floating-point sums and seeded draws never depend on timing.
//!
//! A plan is started from the top, each operator asking its input for just the columns it needs. Where an
//! operator needs all of its input anyway, it reads it then and there, and picks its method by the true size.

mod aggregate;
mod bundle;
mod cache;
mod columns;
mod executor;
mod gather;
mod generate;
mod inline;
mod join;
mod limit;
mod monitor;
mod number;
mod part;
mod pipeline;
mod recursive;
mod scan;
mod shuffle;
mod sort;
mod spill;
mod spread;
mod turn;
mod union;
mod window;
mod windowing;
mod workers;

pub use cache::{CacheSize, Caches};
pub use executor::{Executor, Results};
pub use inline::Inline;
pub use monitor::{Meter, Monitor};
pub use turn::end_turn;
pub use workers::Workers;

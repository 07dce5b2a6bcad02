//! k-means, its bisecting form, Gaussian mixtures and the silhouette.
//!
//! Distances here are squared and Euclidean. The cosine distance is half of that, between points of length 1.

mod bisecting;
mod centers;
mod lloyd;
mod mixture;
mod nearest;
mod points;
mod seeding;
mod silhouette;

pub use bisecting::{Bisection, Node, Tree};
pub use centers::Centers;
pub use lloyd::{Clustering, lloyd};
pub use mixture::{Gaussian, Mixture, MixtureFit};
pub use nearest::Search;
pub use points::{Block, Distance, Points};
pub use seeding::{parallel_seeds, random_seeds};
pub use silhouette::silhouette;

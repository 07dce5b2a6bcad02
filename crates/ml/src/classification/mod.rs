//! Classifiers.

pub mod classifier;

use crate::stage::Declaration;

pub(crate) static STAGES: &[Declaration] = &[];

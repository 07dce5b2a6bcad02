//! Evaluators.

use crate::stage::Declaration;

pub(crate) static STAGES: &[Declaration] = &[];

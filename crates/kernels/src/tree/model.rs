//! A grown tree, and the walk from its root to a leaf.

use std::collections::BTreeMap;

use super::Impurity;
use crate::VectorView;

/// How many vectors walk a tree together.
const ABREAST: usize = 8;

/// The categories that go left, ascending, out of `0..arity`.
#[derive(Clone, Debug, PartialEq)]
pub struct Categories {
    pub left: Vec<u32>,
    pub arity: u32,
}

impl Categories {
    /// Spark sends a value that is no category to the side that has more of them, or right if neither has.
    fn goes_left(&self, value: f64) -> bool {
        let category = value as u32;
        match f64::from(category) == value && category < self.arity {
            true => self.left.binary_search(&category).is_ok(),
            false => self.left.len() > self.arity as usize / 2,
        }
    }
}

/// Which values of a feature go left.
#[derive(Clone, Debug, PartialEq)]
pub enum Rule {
    AtMost(f64),
    Among(Box<Categories>),
}

/// What training learnt of a node.
#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub prediction: f64,
    /// −1 for a leaf that had no valid split.
    pub impurity: f64,
    /// −1 for a leaf.
    pub gain: f64,
    /// Each row counts as often as it was drawn.
    pub rows: u64,
    pub categories: Option<Box<Categories>>,
}

/// The little that a walk reads of a node. A leaf's threshold is NaN and its jump 0, so a walk that reaches it stays.
#[derive(Clone, Copy, Debug)]
struct Step {
    threshold: f64,
    feature: u32,
    /// How far on the right child is.
    jump: u32,
}

/// Nodes in pre-order, as Spark numbers them: a left child follows its parent.
#[derive(Clone, Debug)]
pub struct Tree {
    impurity: Impurity,
    nodes: Vec<Node>,
    steps: Vec<Step>,
    sums: Vec<f64>,
    categorical: bool,
}

impl Tree {
    pub fn new(impurity: Impurity) -> Self {
        Self {
            impurity,
            nodes: Vec::new(),
            steps: Vec::new(),
            sums: Vec::new(),
            categorical: false,
        }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + size_of_val(&*self.nodes)
            + size_of_val(&*self.steps)
            + size_of_val(&*self.sums)
    }

    /// Appends a leaf, and gives its number.
    pub fn push(&mut self, node: Node, sums: &[f64]) -> usize {
        self.nodes.push(node);
        self.steps.push(Step {
            threshold: f64::NAN,
            feature: 0,
            jump: 0,
        });
        self.sums.extend_from_slice(&sums[..self.impurity.sums()]);
        self.nodes.len() - 1
    }

    /// Makes a leaf the parent of the node after it and of `right`.
    pub fn branch(&mut self, node: usize, feature: usize, rule: Rule, gain: f64, right: usize) {
        let step = &mut self.steps[node];
        (step.feature, step.jump) = (feature as u32, (right - node) as u32);
        self.nodes[node].gain = gain;
        match rule {
            Rule::AtMost(threshold) => step.threshold = threshold,
            Rule::Among(categories) => {
                self.nodes[node].categories = Some(categories);
                self.categorical = true;
            }
        }
    }

    pub(super) fn append(&mut self, mut other: Self) {
        self.nodes.append(&mut other.nodes);
        self.steps.append(&mut other.steps);
        self.sums.append(&mut other.sums);
        self.categorical |= other.categorical;
    }

    /// Drops a node's children if they are two leaves with one prediction, which becomes its own.
    pub(super) fn merge_equal_leaves(&mut self, node: usize) -> bool {
        let [parent, left, right] = &mut self.nodes[node..] else {
            return false;
        };
        if left.prediction != right.prediction {
            return false;
        }
        parent.prediction = left.prediction;
        self.nodes.truncate(node + 1);
        self.steps.truncate(node + 1);
        self.sums.truncate((node + 1) * self.impurity.sums());
        true
    }

    pub(super) fn shrink(&mut self) {
        self.nodes.shrink_to_fit();
        self.steps.shrink_to_fit();
        self.sums.shrink_to_fit();
    }

    pub fn impurity(&self) -> Impurity {
        self.impurity
    }

    #[inline]
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// See [`Impurity`].
    #[inline]
    pub fn sums(&self, node: usize) -> &[f64] {
        &self.sums[node * self.impurity.sums()..][..self.impurity.sums()]
    }

    /// A parent's feature, its threshold (NaN if it has categories instead) and its right child.
    #[inline]
    pub fn split(&self, node: usize) -> Option<(usize, f64, usize)> {
        let Step {
            threshold,
            feature,
            jump,
        } = self.steps[node];
        (jump > 0).then_some((feature as usize, threshold, node + jump as usize))
    }

    pub fn depth(&self) -> usize {
        let mut depths = vec![0; self.nodes.len()];
        for node in 0..depths.len() {
            if let Some((_, _, right)) = self.split(node) {
                (depths[node + 1], depths[right]) = (depths[node] + 1, depths[node] + 1);
            }
        }
        depths.into_iter().max().unwrap_or(0)
    }

    /// For each node, how many leaves come before it.
    pub fn leaf_numbers(&self) -> Vec<u32> {
        let number = |seen: &mut u32, step: &Step| {
            Some(std::mem::replace(seen, *seen + u32::from(step.jump == 0)))
        };
        self.steps.iter().scan(0, number).collect()
    }

    /// For each feature that is split on, the sum of its splits' gains, weighted by their rows.
    pub fn gains(&self) -> BTreeMap<usize, f64> {
        let mut gains = BTreeMap::new();
        for (at, node) in self.nodes.iter().enumerate() {
            if let Some((feature, ..)) = self.split(at) {
                *gains.entry(feature).or_default() +=
                    node.gain * self.impurity.weight(self.sums(at));
            }
        }
        gains
    }

    /// Writes the node that each vector ends in. Several walk abreast, so that their loads overlap.
    pub fn locate(&self, vectors: &[VectorView], leaves: &mut [u32]) {
        for (vectors, leaves) in vectors.chunks(ABREAST).zip(leaves.chunks_mut(ABREAST)) {
            let is_plain = !self.categorical && vectors.iter().all(|row| row.indices.is_none());
            match <&[VectorView; ABREAST]>::try_from(vectors) {
                // With a fixed count and no call, the positions stay in registers.
                Ok(full) if is_plain => {
                    let mut nodes = [0; ABREAST];
                    self.walk(full, &mut nodes, |vector, _, step| {
                        vector.values[step.feature as usize] <= step.threshold
                    });
                    leaves.copy_from_slice(&nodes);
                }
                _ => self.walk(vectors, leaves, |vector, node, step| {
                    let value = vector.get(step.feature as usize);
                    match self.categorical.then(|| &self.nodes[node].categories) {
                        Some(Some(categories)) => categories.goes_left(value),
                        _ => value <= step.threshold,
                    }
                }),
            }
        }
    }

    #[inline(always)]
    fn walk(
        &self,
        vectors: &[VectorView],
        leaves: &mut [u32],
        goes_left: impl Fn(&VectorView, usize, Step) -> bool,
    ) {
        leaves.fill(0);
        let steps = &self.steps[..];
        let mut moved = steps[0].jump;
        while moved != 0 {
            moved = 0;
            for (vector, at) in vectors.iter().zip(&mut *leaves) {
                let step = steps[*at as usize];
                let left = goes_left(vector, *at as usize, step);
                *at += std::hint::select_unpredictable(left, 1, step.jump);
                moved |= step.jump;
            }
        }
    }

    /// Adds `weight` times each vector's prediction to every `stride`-th score.
    pub fn add_predictions(
        &self,
        vectors: &[VectorView],
        weight: f64,
        scores: &mut [f64],
        stride: usize,
    ) {
        let mut leaves = vec![0; vectors.len()];
        self.locate(vectors, &mut leaves);
        for (score, leaf) in scores.iter_mut().step_by(stride).zip(leaves) {
            *score += self.nodes[leaf as usize].prediction * weight;
        }
    }
}

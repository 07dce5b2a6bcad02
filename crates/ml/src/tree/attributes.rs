//! What TypeScript is told of a model.

use std::collections::BTreeMap;
use std::sync::Arc;

use tindra_kernels::Vector;
use tindra_kernels::tree::{Impurity, Tree};

use super::Method;
use super::ensemble::Ensemble;
use crate::request::describe;
use crate::stage::Datum;

pub(super) fn of(model: &Ensemble) -> Datum {
    let mut attributes = vec![
        ("numFeatures", model.width.into()),
        ("featureImportances", importances(model).into()),
    ];
    attributes.extend(model.classes.map(|classes| ("numClasses", classes.into())));
    let named = model.slots.iter().flat_map(|slots| &slots.described);
    let names = named.filter_map(|(index, slot)| {
        Some(Datum::list([
            Datum::from(*index),
            slot.name.clone()?.into(),
        ]))
    });
    let mut hidden = vec![("names", Datum::list(names))];
    let nodes: usize = model.trees.iter().map(|(tree, _)| tree.nodes().len()).sum();
    if let (Method::Single, [(tree, _)]) = (model.method, &model.trees[..]) {
        attributes.extend([("depth", tree.depth().into()), ("numNodes", nodes.into())]);
        hidden.extend([("nodes", pack(tree)), ("categories", categories(tree))]);
    } else {
        let weights = model.trees.iter().map(|(_, weight)| *weight);
        attributes.extend([
            ("totalNumNodes", nodes.into()),
            ("treeWeights", Datum::list(weights)),
        ]);
        let member = |(tree, _): &(Arc<Tree>, f64)| {
            describe(Arc::new(Ensemble {
                method: Method::Single,
                classes: model.classes.filter(|_| model.method == Method::Forest),
                width: model.width,
                trees: vec![(tree.clone(), 1.0)],
                slots: None,
            }))
        };
        hidden.push(("trees", Datum::list(model.trees.iter().map(member))));
    }
    attributes.push(("training", Datum::record(hidden)));
    Datum::record(attributes)
}

/// Each feature's share of the gain. A forest's trees count equally, and boosted ones by their gains.
fn importances(model: &Ensemble) -> Vector {
    let mut totals = BTreeMap::<usize, f64>::new();
    for (tree, _) in &model.trees {
        let gains = tree.gains();
        let sum: f64 = gains.values().sum();
        let scale = if model.method == Method::Boosted {
            1.0
        } else {
            sum
        };
        for (feature, gain) in gains.into_iter().filter(|_| sum != 0.0) {
            *totals.entry(feature).or_default() += gain / scale;
        }
    }
    let sum: f64 = totals.values().sum();
    Vector {
        size: model.width,
        indices: Some(totals.keys().map(|&feature| feature as i32).collect()),
        values: totals.values().map(|total| total / sum).collect(),
    }
}

/// The layout that `ts/ml/tree/nodes.ts` reads: 16 bytes a node, and then a classifier's class weights leaf by leaf.
fn pack(tree: &Tree) -> Datum {
    let (mut bytes, mut weights, mut leaves) =
        (Vec::with_capacity(16 * tree.nodes().len()), Vec::new(), 0);
    for (at, node) in tree.nodes().iter().enumerate() {
        let (number, value, right) = tree.split(at).unwrap_or((leaves, node.prediction, 0));
        bytes.extend_from_slice(&value.to_le_bytes());
        bytes.extend_from_slice(&(number as u32).to_le_bytes());
        bytes.extend_from_slice(&(right as u32).to_le_bytes());
        if right == 0 {
            leaves += 1;
            if tree.impurity() != Impurity::Variance {
                tree.sums(at)
                    .iter()
                    .for_each(|sum| weights.extend_from_slice(&sum.to_le_bytes()));
            }
        }
    }
    bytes.append(&mut weights);
    Datum::Bytes(bytes)
}

/// Each categorical split: its node, its number of categories, and those that go left.
fn categories(tree: &Tree) -> Datum {
    Datum::list(tree.nodes().iter().enumerate().filter_map(|(at, node)| {
        let categories = node.categories.as_ref()?;
        let left = categories.left.iter().map(|&category| category as usize);
        Some(Datum::list(
            [at, categories.arity as usize].into_iter().chain(left),
        ))
    }))
}

//! Spark's saved format: `data` has a row for each node, and an ensemble's `treesMetadata` one for each tree.

use std::sync::Arc;

use arrow::array::{Array, StructArray};
use arrow::datatypes::Int32Type;
use serde_json::json;
use tindra_plan::{DataType, Metadata, Result, ensure, error};

use super::ensemble::Ensemble;
use super::node_table::{self, NodeTable};
use super::{Method, Task, fit};
use crate::stage::{Datum, INVALID_DATA, Model, Params, Saved, Table};

pub(super) fn save(model: &Ensemble, params: &Params, saved: &Saved) -> Result<()> {
    let trees: Vec<_> = model.trees.iter().map(|(tree, _)| &**tree).collect();
    let nodes = node_table::write(&trees)?;
    if model.method == Method::Single {
        return saved.write("data", nodes);
    }
    let owners = (0..)
        .zip(&trees)
        .flat_map(|(number, tree)| std::iter::repeat_n(number, tree.nodes().len()));
    saved.write(
        "data",
        Table::of_arrays([
            node_table::integers("treeID", owners),
            node_table::nested("nodeData", nodes),
        ])?,
    )?;

    let class = match (model.method, model.classes) {
        (Method::Forest, Some(_)) => {
            "org.apache.spark.ml.classification.DecisionTreeClassificationModel"
        }
        _ => "org.apache.spark.ml.regression.DecisionTreeRegressionModel",
    };
    let mut shared = Metadata::new();
    for name in ["featuresCol", "labelCol", "predictionCol", "impurity"] {
        shared.insert(name.into(), params.text(name)?.into());
    }
    for name in ["maxDepth", "maxBins", "minInstancesPerNode"] {
        shared.insert(name.into(), params.count(name)?.into());
    }
    let metadata = |number| {
        let uid = format!("{}_{number}", params.uid);
        json!({ "class": class, "timestamp": 0, "sparkVersion": "4.3.0", "uid": uid, "paramMap": shared, "defaultParamMap": {} }).to_string().into()
    };
    let table = Table::of_columns([
        (
            "_1",
            DataType::Integer,
            (0..trees.len()).map(Datum::from).collect(),
        ),
        (
            "_2",
            DataType::String,
            (0..trees.len()).map(metadata).collect(),
        ),
        (
            "_3",
            DataType::Double,
            model
                .trees
                .iter()
                .map(|(_, weight)| (*weight).into())
                .collect(),
        ),
    ])?;
    saved.write("treesMetadata", table)
}

/// `params` also has the metadata's `numFeatures` and `numClasses`.
pub(super) fn load(
    params: &Params,
    saved: &Saved,
    method: Method,
    task: Task,
) -> Result<Arc<dyn Model>> {
    let width = params.count("numFeatures")?;
    let classes = match (task, method) {
        (Task::Regress, _) => None,
        (Task::Classify, Method::Boosted) => Some(2),
        (Task::Classify, _) => Some(params.count("numClasses")?),
    };
    ensure!(
        classes != Some(0) && i32::try_from(width).is_ok(),
        INVALID_DATA,
        "It has no classes, or too many features."
    );
    let impurity = fit::impurity(params, method, classes)?;
    let data = StructArray::from(saved.read("data")?.batch);
    let (nodes, members) = if method == Method::Single {
        (&data, vec![((0..data.len()).collect(), 1.0)])
    } else {
        let mut members: Vec<_> = weights(saved)?
            .into_iter()
            .map(|weight| (Vec::new(), weight))
            .collect();
        for (row, &number) in node_table::numbers::<Int32Type>(&data, "treeID")?
            .iter()
            .enumerate()
        {
            let member = members.get_mut(number as usize);
            member
                .ok_or_else(|| error!(INVALID_DATA, "`treesMetadata` lacks tree {number}."))?
                .0
                .push(row);
        }
        (node_table::inner(&data, "nodeData")?, members)
    };
    let table = NodeTable::new(nodes, impurity, width)?;
    let trees = members
        .into_iter()
        .map(|(rows, weight)| Ok((Arc::new(table.tree(rows)?), weight)));
    Ok(Arc::new(Ensemble {
        method,
        classes,
        width,
        trees: trees.collect::<Result<_>>()?,
        slots: None,
    }))
}

/// Each tree's weight. The columns' names differ between versions of Spark, and their order does not.
fn weights(saved: &Saved) -> Result<Vec<f64>> {
    let misfit = || {
        error!(
            INVALID_DATA,
            "`treesMetadata` should have a number, metadata and a weight for each tree, from 0."
        )
    };
    let mut members = Vec::new();
    for row in saved.read("treesMetadata")?.rows()? {
        let Datum::Record(cells) = row else {
            return Err(misfit());
        };
        let [(_, number), _, (_, weight)] = &cells[..] else {
            return Err(misfit());
        };
        members.push((number.count()?, weight.number()?));
    }
    members.sort_unstable_by_key(|(number, _)| *number);
    match !members.is_empty()
        && members
            .iter()
            .map(|(number, _)| *number)
            .eq(0..members.len())
    {
        true => Ok(members.into_iter().map(|(_, weight)| weight).collect()),
        false => Err(misfit()),
    }
}

//! Decision trees, random forests and gradient-boosted trees, as classifiers and as regressors.

mod attributes;
mod ensemble;
mod fit;
mod node_table;
mod rows;
mod saving;

use crate::stage::{Declaration, Fit, Role};

/// How a model's trees were grown, and so how they are combined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Method {
    Single,
    Forest,
    Boosted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Task {
    Classify,
    Regress,
}

macro_rules! stage {
    ($name:literal, $method:ident, $task:ident) => {
        Declaration(
            $name,
            Role::Estimator {
                fit: Fit::Frame(|job, params, frame| {
                    fit::fit(job, params, frame, Method::$method, Task::$task)
                }),
                load: |params, saved| saving::load(params, saved, Method::$method, Task::$task),
            },
        )
    };
}

pub(crate) static STAGES: &[Declaration] = &[
    stage!("DecisionTreeClassifier", Single, Classify),
    stage!("DecisionTreeRegressor", Single, Regress),
    stage!("RandomForestClassifier", Forest, Classify),
    stage!("RandomForestRegressor", Forest, Regress),
    stage!("GBTClassifier", Boosted, Classify),
    stage!("GBTRegressor", Boosted, Regress),
];

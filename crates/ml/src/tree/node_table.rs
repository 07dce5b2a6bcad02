//! Trees as Spark's table of nodes, column by column: a forest has too many nodes to go through records.

use std::sync::Arc;

use arrow::array::{
    Array, ArrayRef, ArrowPrimitiveType, AsArray, Float64Array, Int32Array, Int64Array, ListArray,
    StructArray,
};
use arrow::buffer::OffsetBuffer;
use arrow::datatypes::{DataType as Arrow, Float64Type, Int32Type, Int64Type};
use tindra_kernels::tree::{Categories, Impurity, MOST_DEPTH, Node, Rule, Tree};
use tindra_plan::{DataType, Error, Result, ensure, error, list_field};

use crate::stage::{INVALID_DATA, Table};

type Column = (&'static str, DataType, ArrayRef);

pub(super) fn integers(name: &'static str, values: impl Iterator<Item = i32>) -> Column {
    (
        name,
        DataType::Integer,
        Arc::new(Int32Array::from_iter_values(values)),
    )
}

fn doubles(name: &'static str, values: impl Iterator<Item = f64>) -> Column {
    (
        name,
        DataType::Double,
        Arc::new(Float64Array::from_iter_values(values)),
    )
}

fn lists<L: IntoIterator<Item = f64>>(
    name: &'static str,
    lists: impl Iterator<Item = L>,
) -> Result<Column> {
    let (mut offsets, mut values) = (vec![0], Vec::new());
    for list in lists {
        values.extend(list);
        offsets.push(
            i32::try_from(values.len())
                .map_err(|_| Error::unsupported("saving trees of over 2³¹ numbers"))?,
        );
    }
    let array = ListArray::try_new(
        list_field(Arrow::Float64),
        OffsetBuffer::new(offsets.into()),
        Arc::new(Float64Array::from(values)),
        None,
    )?;
    Ok((
        name,
        DataType::array(DataType::Double, false),
        Arc::new(array),
    ))
}

pub(super) fn nested(name: &'static str, table: Table) -> Column {
    (
        name,
        DataType::structure(table.schema),
        Arc::new(StructArray::from(table.batch)),
    )
}

/// The nodes of each tree in turn. −1 stands for what a node lacks.
pub(super) fn write(trees: &[&Tree]) -> Result<Table> {
    let all = || {
        trees
            .iter()
            .flat_map(|&tree| (0..tree.nodes().len()).map(move |at| (tree, at)))
    };
    let nodes = || trees.iter().flat_map(|tree| tree.nodes());
    let splits = || all().map(|(tree, at)| tree.split(at).map(|split| (at, split)));
    let rules = nodes()
        .zip(splits())
        .map(|(node, split)| match &node.categories {
            Some(categories) => categories
                .left
                .iter()
                .map(|&category| category.into())
                .collect(),
            None => Vec::from_iter(split.map(|(_, (_, threshold, _))| threshold)),
        });
    let split = Table::of_arrays([
        integers(
            "featureIndex",
            splits().map(|split| split.map_or(-1, |(_, (feature, ..))| feature as i32)),
        ),
        lists("leftCategoriesOrThreshold", rules)?,
        integers(
            "numCategories",
            nodes().map(|node| {
                node.categories
                    .as_ref()
                    .map_or(-1, |categories| categories.arity as i32)
            }),
        ),
    ])?;
    Table::of_arrays([
        integers("id", all().map(|(_, at)| at as i32)),
        doubles("prediction", nodes().map(|node| node.prediction)),
        doubles("impurity", nodes().map(|node| node.impurity)),
        lists(
            "impurityStats",
            all().map(|(tree, at)| tree.sums(at).iter().copied()),
        )?,
        (
            "rawCount",
            DataType::Long,
            Arc::new(Int64Array::from_iter_values(
                nodes().map(|node| node.rows as i64),
            )),
        ),
        doubles("gain", nodes().map(|node| node.gain)),
        integers(
            "leftChild",
            splits().map(|split| split.map_or(-1, |(at, _)| at as i32 + 1)),
        ),
        integers(
            "rightChild",
            splits().map(|split| split.map_or(-1, |(_, (.., right))| right as i32)),
        ),
        nested("split", split),
    ])
}

fn field<'a, T>(
    table: &'a StructArray,
    name: &str,
    view: impl FnOnce(&'a ArrayRef) -> Option<T>,
) -> Result<T> {
    let column = table
        .column_by_name(name)
        .filter(|column| column.null_count() == 0);
    column.and_then(view).ok_or_else(|| {
        error!(
            INVALID_DATA,
            "The column `{name}` is missing, has the wrong type, or holds a null."
        )
    })
}

pub(super) fn numbers<'a, T: ArrowPrimitiveType>(
    table: &'a StructArray,
    name: &str,
) -> Result<&'a [T::Native]> {
    field(table, name, |column| {
        Some(&column.as_primitive_opt::<T>()?.values()[..])
    })
}

pub(super) fn inner<'a>(table: &'a StructArray, name: &str) -> Result<&'a StructArray> {
    field(table, name, |column| column.as_struct_opt())
}

fn number_lists<'a>(table: &'a StructArray, name: &str) -> Result<Vec<&'a [f64]>> {
    field(table, name, |column| {
        let lists = column.as_list_opt::<i32>()?;
        let values = lists.values().as_primitive_opt::<Float64Type>()?.values();
        Some(
            lists
                .value_offsets()
                .windows(2)
                .map(|ends| &values[ends[0] as usize..ends[1] as usize])
                .collect(),
        )
    })
}

/// The columns of a saved table of nodes, which may be damaged.
pub(super) struct NodeTable<'a> {
    ids: &'a [i32],
    predictions: &'a [f64],
    impurities: &'a [f64],
    sums: Vec<&'a [f64]>,
    /// Spark 2 saved none.
    rows: &'a [i64],
    gains: &'a [f64],
    children: [&'a [i32]; 2],
    features: &'a [i32],
    rules: Vec<&'a [f64]>,
    arities: &'a [i32],
    impurity: Impurity,
    width: usize,
}

impl<'a> NodeTable<'a> {
    pub fn new(table: &'a StructArray, impurity: Impurity, width: usize) -> Result<Self> {
        let split = inner(table, "split")?;
        Ok(Self {
            ids: numbers::<Int32Type>(table, "id")?,
            predictions: numbers::<Float64Type>(table, "prediction")?,
            impurities: numbers::<Float64Type>(table, "impurity")?,
            sums: number_lists(table, "impurityStats")?,
            rows: numbers::<Int64Type>(table, "rawCount").unwrap_or_default(),
            gains: numbers::<Float64Type>(table, "gain")?,
            children: [
                numbers::<Int32Type>(table, "leftChild")?,
                numbers::<Int32Type>(table, "rightChild")?,
            ],
            features: numbers::<Int32Type>(split, "featureIndex")?,
            rules: number_lists(split, "leftCategoriesOrThreshold")?,
            arities: numbers::<Int32Type>(split, "numCategories")?,
            impurity,
            width,
        })
    }

    /// The tree that these rows of the table make up, in any order.
    pub fn tree(&self, mut rows: Vec<usize>) -> Result<Tree> {
        rows.sort_unstable_by_key(|&row| self.ids[row]);
        let mut tree = Tree::new(self.impurity);
        self.add(&rows, 0, 0, &mut tree)?;
        ensure!(
            tree.nodes().len() == rows.len(),
            INVALID_DATA,
            "A tree has nodes that its root does not lead to."
        );
        Ok(tree)
    }

    fn add(&self, rows: &[usize], id: i32, depth: usize, tree: &mut Tree) -> Result<()> {
        let misfit = || {
            error!(
                INVALID_DATA,
                "Node {id} of a tree is missing, out of place, or does not fit the model's features and classes."
            )
        };
        let next = rows.get(tree.nodes().len()).copied();
        let fits = |&row: &usize| {
            self.ids[row] == id
                && depth <= MOST_DEPTH
                && self.sums[row].len() == self.impurity.sums()
        };
        let row = next.filter(fits).ok_or_else(misfit)?;
        let node = Node {
            prediction: self.predictions[row],
            impurity: self.impurities[row],
            gain: -1.0,
            rows: self.rows.get(row).map_or(0, |&rows| rows.max(0) as u64),
            categories: None,
        };
        let node = tree.push(node, self.sums[row]);
        if self.children[0][row] == -1 {
            return Ok(());
        }
        let rule = match (u32::try_from(self.arities[row]), self.rules[row]) {
            (Err(_), &[threshold]) if !threshold.is_nan() => Rule::AtMost(threshold),
            (Ok(arity), left)
                if left
                    .iter()
                    .all(|&category| (0.0..arity.into()).contains(&category)) =>
            {
                let mut left: Vec<_> = left.iter().map(|&category| category as u32).collect();
                left.sort_unstable();
                Rule::Among(Box::new(Categories { left, arity }))
            }
            _ => return Err(misfit()),
        };
        let feature = usize::try_from(self.features[row])
            .ok()
            .filter(|&feature| feature < self.width)
            .ok_or_else(misfit)?;
        self.add(rows, self.children[0][row], depth + 1, tree)?;
        let right = tree.nodes().len();
        self.add(rows, self.children[1][row], depth + 1, tree)?;
        tree.branch(node, feature, rule, self.gains[row], right);
        Ok(())
    }
}

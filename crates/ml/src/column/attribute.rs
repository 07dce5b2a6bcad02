//! Spark's `ml_attr` column metadata: what a column, or each slot of a vector, is called and whether it is categorical.

use std::sync::Arc;

use serde_json::{Value, json};
use tindra_expr::Expr;
use tindra_plan::Metadata;

const KEY: &str = "ml_attr";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum AttributeKind {
    #[default]
    Numeric,
    Nominal,
    Binary,
}

impl AttributeKind {
    const ALL: [(Self, &'static str); 3] = [
        (Self::Numeric, "numeric"),
        (Self::Nominal, "nominal"),
        (Self::Binary, "binary"),
    ];
}

/// One scalar column, or one slot of a vector. The default is numeric and unnamed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Attribute {
    pub kind: AttributeKind,
    pub name: Option<String>,
    /// The categories' names.
    pub values: Option<Vec<String>>,
    /// The number of categories, when they have no names.
    pub count: Option<usize>,
    pub ordinal: Option<bool>,
}

fn wrap(fields: Metadata) -> Option<Arc<Metadata>> {
    Some(Arc::new(Metadata::from_iter([(
        KEY.to_owned(),
        Value::Object(fields),
    )])))
}

fn unwrap(column: &Expr) -> Option<&Value> {
    column.metadata.as_ref()?.get(KEY)
}

/// Metadata can be written by hand, and a count is trusted only as far as a vector's size can go.
fn count(value: &Value) -> Option<usize> {
    value
        .as_u64()
        .filter(|&count| count <= i32::MAX as u64)
        .map(|count| count as usize)
}

impl Attribute {
    /// Categories with these names.
    pub fn nominal(values: Vec<String>) -> Self {
        Self {
            kind: AttributeKind::Nominal,
            values: Some(values),
            ..Self::default()
        }
    }

    /// This many categories, without names.
    pub fn categories(count: usize) -> Self {
        Self {
            kind: AttributeKind::Nominal,
            count: Some(count),
            ..Self::default()
        }
    }

    pub fn binary() -> Self {
        Self {
            kind: AttributeKind::Binary,
            ..Self::default()
        }
    }

    pub fn named(self, name: impl Into<String>) -> Self {
        Self {
            name: Some(name.into()),
            ..self
        }
    }

    /// What a scalar column's metadata says, if anything.
    pub fn of(column: &Expr) -> Option<Self> {
        let fields = unwrap(column)?;
        let kind = AttributeKind::ALL
            .iter()
            .find(|(_, name)| fields["type"] == *name);
        Some(Self::parse(
            kind.map_or(AttributeKind::Numeric, |(kind, _)| *kind),
            fields,
        ))
    }

    /// The number of categories, if it is categorical and that is known.
    pub fn arity(&self) -> Option<usize> {
        match self.kind {
            AttributeKind::Numeric => None,
            AttributeKind::Nominal => self.count.or(self.values.as_ref().map(Vec::len)),
            AttributeKind::Binary => Some(2),
        }
    }

    /// The metadata of a scalar column.
    pub fn metadata(&self) -> Option<Arc<Metadata>> {
        let mut fields = self.fields();
        if self.kind != AttributeKind::Numeric {
            fields.insert(
                "type".into(),
                AttributeKind::ALL[self.kind as usize].1.into(),
            );
        }
        wrap(fields)
    }

    fn parse(kind: AttributeKind, fields: &Value) -> Self {
        let text = |value: &Value| value.as_str().map(str::to_owned);
        Self {
            kind,
            name: text(&fields["name"]),
            values: fields["vals"]
                .as_array()
                .and_then(|values| values.iter().map(text).collect()),
            count: count(&fields["num_vals"]),
            ordinal: fields["ord"].as_bool(),
        }
    }

    fn fields(&self) -> Metadata {
        let fields = [
            ("vals", json!(self.values)),
            ("num_vals", json!(self.count)),
            ("ord", json!(self.ordinal)),
            ("name", json!(self.name)),
        ];
        fields
            .into_iter()
            .filter(|(_, value)| !value.is_null())
            .map(|(key, value)| (key.to_owned(), value))
            .collect()
    }
}

/// The slots of a vector column.
#[derive(Clone, Debug, PartialEq)]
pub struct AttributeGroup {
    pub size: usize,
    /// The slots that are described, by ascending index. The others are numeric and unnamed.
    pub described: Vec<(usize, Attribute)>,
}

impl AttributeGroup {
    pub fn of_size(size: usize) -> Self {
        Self {
            size,
            described: Vec::new(),
        }
    }

    pub fn new(slots: impl IntoIterator<Item = Attribute>) -> Self {
        let described: Vec<_> = slots.into_iter().enumerate().collect();
        Self {
            size: described.len(),
            described,
        }
    }

    /// What a vector column's metadata says, if it gives at least the size.
    pub fn of(column: &Expr) -> Option<Self> {
        let fields = unwrap(column)?;
        let mut group = Self::of_size(count(&fields["num_attrs"])?);
        for (kind, key) in AttributeKind::ALL {
            for slot in fields["attrs"][key].as_array().into_iter().flatten() {
                let index = count(&slot["idx"]).filter(|&index| index < group.size);
                group
                    .described
                    .extend(index.map(|index| (index, Attribute::parse(kind, slot))));
            }
        }
        group.described.sort_by_key(|(index, _)| *index);
        Some(group)
    }

    pub fn get(&self, index: usize) -> Option<&Attribute> {
        self.described
            .binary_search_by_key(&index, |(index, _)| *index)
            .ok()
            .map(|at| &self.described[at].1)
    }

    pub fn metadata(&self) -> Option<Arc<Metadata>> {
        let mut kinds = Metadata::new();
        for (kind, key) in AttributeKind::ALL {
            let slots = self
                .described
                .iter()
                .filter(|(_, slot)| slot.kind == kind && *slot != Attribute::default());
            let slots: Vec<Value> = slots
                .map(|(index, slot)| {
                    slot.fields()
                        .into_iter()
                        .chain([("idx".to_owned(), json!(index))])
                        .collect()
                })
                .collect();
            kinds.extend((!slots.is_empty()).then(|| (key.to_owned(), slots.into())));
        }
        let attributes = (!self.described.is_empty()).then(|| ("attrs".to_owned(), kinds.into()));
        wrap(
            [("num_attrs".to_owned(), json!(self.size))]
                .into_iter()
                .chain(attributes)
                .collect(),
        )
    }
}

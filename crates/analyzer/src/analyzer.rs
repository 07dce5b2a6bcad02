//! One request's analysis.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashMap;
use tindra_algebra::Node;
use tindra_expr::{ColumnId, Context, Expr, Settings};
use tindra_plan::{Attachment, DataType, Error, Input, Relation, Result, TypeSpec, ensure};

use crate::environment::Environment;
use crate::fields::Fields;
use crate::{Host, Scope};

/// Steps in one chain.
const MAX_DEPTH: usize = 20_000;
/// Steps in all, counting a DataFrame each time it is used: thirty self-unions would be a billion.
const MAX_STEPS: usize = 1_000_000;

/// One use of a DataFrame in the plan, for `df.col(name)`.
#[derive(Clone)]
pub(crate) struct Occurrence {
    pub depth: usize,
    pub fields: Fields,
}

#[derive(Clone)]
pub struct Analyzer {
    pub(crate) context: Context,
    pub(crate) host: Arc<dyn Host>,
    occurrences: Arc<Mutex<HashMap<u64, Vec<Occurrence>>>>,
    /// The columns that hold a row's partition, each with the number of partitions.
    pub(crate) partitions: Arc<Mutex<HashMap<ColumnId, i64>>>,
    steps: Arc<AtomicUsize>,
}

impl Analyzer {
    pub fn new(context: Context, host: Arc<dyn Host>) -> Self {
        Self {
            context,
            host,
            occurrences: Arc::default(),
            partitions: Arc::default(),
            steps: Arc::default(),
        }
    }

    pub fn analyze(&self, relation: &Input) -> Result<Scope> {
        self.relation(relation, &Environment::default())
            .map_err(Error::in_analysis)
    }

    pub fn data_type(spec: &TypeSpec) -> Result<DataType> {
        match spec {
            TypeSpec::Ddl(text) => tindra_sql::parse_type(text),
            TypeSpec::Type(data_type) => {
                let invalid = |t: &DataType| matches!(*t, DataType::Decimal { precision, scale } if !(1..=38).contains(&precision) || !(0..=precision as i8).contains(&scale));
                ensure!(
                    !data_type.contains(&invalid),
                    "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION",
                    "`{data_type}` is not valid: a decimal has 1 to 38 digits, and no more after the point than in all."
                );
                Ok(data_type.clone())
            }
        }
    }

    pub(crate) fn relation(&self, relation: &Relation, environment: &Environment) -> Result<Scope> {
        self.relation_cached_in(relation, relation.cache.as_ref(), environment)
    }

    pub(crate) fn relation_cached_in(
        &self,
        relation: &Relation,
        cache: Option<&Attachment>,
        environment: &Environment,
    ) -> Result<Scope> {
        self.context.interrupt.check()?;
        ensure!(
            environment.depth < MAX_DEPTH && self.steps.fetch_add(1, Ordering::Relaxed) < MAX_STEPS,
            "PLAN_TOO_LARGE",
            "The plan has a chain of over {MAX_DEPTH} steps, or over {MAX_STEPS} in all, counting a DataFrame or a view each time it is used. Collect a part of it and start again from those rows."
        );
        let inner = Environment {
            depth: environment.depth + 1,
            step: relation.id.or(environment.step),
            origin: relation.origin.clone(),
            ..environment.clone()
        };
        let resolved = tindra_algebra::with_stack(|| self.operation(&relation.operation, &inner));
        let mut scope =
            resolved.map_err(|error| error.at(relation.origin.as_ref()).within(relation.id))?;
        if let Some(store) = cache.filter(|_| environment.outer.is_none()) {
            scope = self.cached(scope, store);
        }
        self.record(relation, environment, &scope);
        Ok(scope)
    }

    fn cached(&self, scope: Scope, store: &Attachment) -> Scope {
        let partitioning = self.partitioning(&scope.plan);
        scope.through(|mut input, mut columns| {
            if let Some(partitioning) = partitioning {
                let id = ColumnId::fresh();
                self.mark_partitions(id, partitioning.count);
                input.values.push(partitioning.column);
                columns.push(id);
            }
            Node::Cache {
                input,
                columns,
                store: store.clone(),
            }
        })
    }

    /// Notes one use of a DataFrame.
    pub(crate) fn record(&self, relation: &Relation, environment: &Environment, scope: &Scope) {
        if let Some(id) = relation.id {
            let occurrence = Occurrence {
                depth: environment.depth,
                fields: scope.fields.clone(),
            };
            self.occurrences
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .entry(id)
                .or_default()
                .push(occurrence);
        }
    }

    pub(crate) fn occurrences(&self, relation: &Relation) -> Vec<Occurrence> {
        let all = self
            .occurrences
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        relation
            .id
            .and_then(|id| all.get(&id).cloned())
            .unwrap_or_default()
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.context.settings
    }

    pub(crate) fn call(
        &self,
        name: &str,
        arguments: impl IntoIterator<Item = Expr>,
    ) -> Result<Expr> {
        self.context.call(name, arguments)
    }

    pub(crate) fn cast(&self, expr: Expr, to: &DataType) -> Result<Expr> {
        self.context.cast(expr, to)
    }

    pub(crate) fn wider_type<'a>(
        &self,
        exprs: impl IntoIterator<Item = &'a Expr>,
        promote_to_string: bool,
    ) -> Option<DataType> {
        let mut types: Vec<_> = exprs
            .into_iter()
            .map(|expr| expr.data_type.clone())
            .collect();
        types.dedup();
        self.context
            .library
            .wider_type(&self.context, &types, promote_to_string)
    }

    /// A constant as text, or none for null.
    pub(crate) fn text_of(&self, constant: &Expr) -> Result<Option<String>> {
        let value = self.cast(constant.clone(), &DataType::String)?.constant()?;
        Ok(value.and_then(|value| value.read::<str>().get(0).map(str::to_owned)))
    }
}

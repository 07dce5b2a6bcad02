//! Names in a `FROM` clause: CTEs and views.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use tindra_algebra::Node;
use tindra_plan::{
    Attachment, CommonTable, Error, Expression, Input, Result, Statement, bail, did_you_mean,
};

use super::project::alias;
use crate::environment::{Environment, NamedTable, TableDefinition};
use crate::{Analyzer, BoundQuery, Scope, ViewKey, Views};

impl Analyzer {
    pub(super) fn table(
        &self,
        name: &[String],
        pinned: Option<&Attachment>,
        environment: &Environment,
    ) -> Result<Scope> {
        let tables = || {
            std::iter::successors(environment.tables.as_deref(), |table| {
                table.earlier.as_deref()
            })
        };
        if let Some(table) = tables()
            .find(|table| matches!(name, [only] if self.settings().same_name(only, &table.name)))
        {
            return self.named_table(table, environment);
        }
        let views = pinned
            .and_then(Attachment::get::<Views>)
            .or_else(|| environment.views.clone());
        let view = ViewKey::of(name)
            .and_then(|key| {
                views
                    .and_then(|views| views.get(&key).cloned())
                    .or_else(|| self.host.view(&key))
            })
            .filter(|view| {
                name.last()
                    .is_some_and(|last| self.settings().same_name(last, &view.name))
            });
        let Some(view) = view else {
            let (name, known) = (name.join("."), self.host.view_names());
            let hint = did_you_mean(
                &name,
                known
                    .iter()
                    .map(String::as_str)
                    .chain(tables().map(|table| table.name.as_str())),
            );
            let hint = if hint.is_empty() {
                " Make one with `df.createOrReplaceTempView(name)`."
            } else {
                &hint
            };
            bail!(
                "TABLE_OR_VIEW_NOT_FOUND",
                "There is no table or view `{name}`.{hint}"
            );
        };
        alias(
            self.relation_cached_in(&view.relation, view.cache().as_ref(), &environment.apart())?,
            &view.name,
            &[],
        )
    }

    fn named_table(&self, table: &NamedTable, at: &Environment) -> Result<Scope> {
        table.used.store(true, Ordering::Relaxed);
        match &table.definition {
            TableDefinition::Resolved(scope) => {
                // New ids and attributes, as it may be read twice.
                let mut scope = scope.clone().through(|branch, columns| Node::Union {
                    branches: vec![branch],
                    columns,
                });
                scope.fields = scope
                    .fields
                    .map(|field| crate::fields::Field::new(field.column.clone()));
                alias(scope, &table.name, &[])
            }
            TableDefinition::Query {
                query,
                columns,
                recursive,
                environment,
            } => {
                let environment = Environment {
                    depth: at.depth,
                    ..environment.clone()
                };
                let scope = if *recursive {
                    self.recursive(&table.name, columns, query, &environment)?
                } else {
                    self.relation(query, &environment)?
                };
                alias(scope, &table.name, columns)
            }
        }
    }

    pub(super) fn with(
        &self,
        definitions: &[CommonTable],
        recursive: bool,
        query: &Input,
        environment: &Environment,
    ) -> Result<Scope> {
        let environment = self.define_tables(definitions, recursive, environment)?;
        let scope = self.relation(query, &environment)?;
        // A fault in a definition that nothing uses is an error too.
        let tables = std::iter::successors(environment.tables.as_deref(), |table| {
            table.earlier.as_deref()
        });
        for table in tables
            .take(definitions.len())
            .filter(|table| !table.used.load(Ordering::Relaxed))
        {
            self.named_table(table, &environment)?;
        }
        Ok(scope)
    }

    pub(super) fn define_tables(
        &self,
        definitions: &[CommonTable],
        recursive: bool,
        environment: &Environment,
    ) -> Result<Environment> {
        let mut environment = environment.clone();
        for (
            i,
            CommonTable {
                name,
                columns,
                query,
            },
        ) in definitions.iter().enumerate()
        {
            if definitions[..i]
                .iter()
                .any(|earlier| self.settings().same_name(&earlier.name, name))
            {
                bail!("DUPLICATED_CTE_NAMES", "WITH defines `{name}` twice.");
            }
            let definition = TableDefinition::Query {
                query: query.clone(),
                columns: columns.clone(),
                recursive,
                environment: environment.clone(),
            };
            environment = environment.with_table(name, definition);
        }
        Ok(environment)
    }

    pub(super) fn sql(
        &self,
        text: &str,
        arguments: &BTreeMap<String, Expression>,
        bound: &Attachment,
        environment: &Environment,
    ) -> Result<Scope> {
        let (query, views) = match bound.get::<BoundQuery>() {
            Some(bound) => (bound.query.clone(), Some(bound.views.clone())),
            None => match tindra_sql::parse_statement_with(text, arguments)?.statement {
                Statement::Query(query) => (query, None),
                _ => {
                    return Err(Error::new(
                        "STATEMENT_FAILED",
                        "This statement failed when it was run, so it has no result.",
                    ));
                }
            },
        };
        self.relation(
            &query,
            &Environment {
                views,
                parameters: Some(Arc::new(arguments.clone())),
                outer: environment.outer.clone(),
                ..environment.apart()
            },
        )
    }
}

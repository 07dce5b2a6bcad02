//! SQL statements: binding a query to its views, and running the others.

use std::sync::Arc;

use arrow::array::{ArrayRef, BooleanArray, RecordBatch, StringViewArray};
use tindra_analyzer::{BoundQuery, Host as _, ViewKey};
use tindra_expr::MemoryTable;
use tindra_plan::{Attachment, DataType, Error, Input, Operation, Result, Statement, StructField};

use crate::catalog::matches_pattern;
use crate::conf::Conf;
use crate::host::Host;

/// A statement's result, a column at a time.
#[derive(Default)]
struct Table(Vec<(StructField, ArrayRef)>);

impl Table {
    fn text<'a>(
        mut self,
        name: &str,
        cells: impl IntoIterator<Item = impl Into<Option<&'a str>>>,
    ) -> Self {
        let cells: StringViewArray = cells.into_iter().map(Into::into).collect();
        self.0.push((
            StructField::new(name, DataType::String, matches!(name, "comment" | "plan")),
            Arc::new(cells),
        ));
        self
    }

    fn all_true(mut self, name: &str, rows: usize) -> Self {
        self.0.push((
            StructField::new(name, DataType::Boolean, false),
            Arc::new(BooleanArray::from(vec![true; rows])),
        ));
        self
    }

    fn relation(self) -> Result<Input> {
        let named = self
            .0
            .iter()
            .map(|(field, array)| (field.name.clone(), array.clone(), true));
        let batch = (!self.0.is_empty())
            .then(|| RecordBatch::try_from_iter_with_nullable(named))
            .transpose()?;
        let table = MemoryTable::new(self.0.into_iter().map(|(field, _)| field).collect(), batch);
        Ok(Operation::Local {
            data: Attachment::holding(Arc::new(table)),
            schema: None,
        }
        .into())
    }
}

impl Host {
    pub fn bind(self: &Arc<Self>, relation: &Input) -> Result<()> {
        match &relation.operation {
            Operation::Table {
                name,
                views: Some(views),
            } => views.set(Arc::new(self.pin_views(std::slice::from_ref(name)))),
            Operation::Sql {
                text,
                arguments,
                bound,
            } => {
                let parsed = tindra_sql::parse_statement_with(text, arguments)
                    .map_err(|error| error.within(relation.id))?;
                let views = Arc::new(self.pin_views(&parsed.tables));
                // A query inside a statement has the statement's parameters and views.
                let enclosed = |query: Input| -> Input {
                    let bound = Attachment::holding(Arc::new(BoundQuery {
                        query,
                        views: views.clone(),
                    }));
                    Operation::Sql {
                        text: text.clone(),
                        arguments: arguments.clone(),
                        bound,
                    }
                    .into()
                };
                let query = match parsed.statement {
                    Statement::Query(query) => query,
                    other => self
                        .run_statement(other, &enclosed)
                        .and_then(Table::relation)
                        .map_err(|error| error.in_analysis().within(relation.id))?,
                };
                bound.set(Arc::new(BoundQuery { query, views }));
            }
            _ => {}
        }
        Ok(())
    }

    fn run_statement(
        self: &Arc<Self>,
        statement: Statement,
        enclosed: &dyn Fn(Input) -> Input,
    ) -> Result<Table> {
        let (table, conf) = (Table::default(), &self.state.conf);
        let schema =
            |query| Ok::<_, Error>(self.analyzer(true).analyze(&enclosed(query))?.schema());
        match statement {
            Statement::Query(_) => {
                return Err(Error::internal("A query is not run when it is bound."));
            }
            Statement::Set { key: None, .. } => {
                return Ok(table
                    .text("key", conf.0.keys().map(String::as_str))
                    .text("value", conf.0.values().map(String::as_str)));
            }
            Statement::Set {
                key: Some(key),
                value,
            } => {
                value
                    .iter()
                    .try_for_each(|value| self.session.state().conf.set(&key, Some(value)))?;
                return Ok(table.text("key", [key.as_str()]).text(
                    "value",
                    [value.as_deref().or(conf.get(&key)).unwrap_or("<undefined>")],
                ));
            }
            Statement::Reset { key: Some(key) } => self.session.state().conf.set(&key, None)?,
            Statement::Reset { key: None } => self.session.state().conf = Conf::default(),
            Statement::CreateView {
                name,
                columns,
                query,
                global,
                replace,
            } => {
                let query = if columns.is_empty() {
                    query
                } else {
                    Operation::ToDf {
                        input: query,
                        names: columns,
                    }
                    .into()
                };
                self.create_view(&name, enclosed(query), global, replace)?;
            }
            Statement::DropView { name, if_exists } => {
                if !if_exists {
                    self.require_view(&name)?;
                }
                ViewKey::of(&name)
                    .iter()
                    .for_each(|key| _ = self.drop_view(key));
            }
            Statement::Cache { name, query, lazy } => {
                self.cache_view(&name, query.map(enclosed), lazy)?
            }
            Statement::Uncache {
                name,
                if_exists: true,
            } => self
                .find_view(&name)
                .iter()
                .for_each(|view| view.set_cached(false)),
            Statement::Uncache { name, .. } => self.require_view(&name)?.set_cached(false),
            Statement::ClearCache => self.clear_cache(),
            Statement::ShowTables {
                database,
                pattern,
                views,
            } => {
                let found = self.list_views(database.as_deref(), pattern.as_deref())?;
                let table = table.text(
                    "namespace",
                    found
                        .iter()
                        .map(|view| if view.global { "global_temp" } else { "" }),
                );
                let table = table.text(
                    if views { "viewName" } else { "tableName" },
                    found.iter().map(|view| view.name.as_str()),
                );
                return Ok(table.all_true("isTemporary", found.len()));
            }
            Statement::ShowDatabases { pattern } => {
                return Ok(table.text(
                    "namespace",
                    ["default"]
                        .into_iter()
                        .filter(|name| matches_pattern(name, pattern.as_deref())),
                ));
            }
            Statement::ShowColumns(query) => {
                return Ok(table.text("col_name", schema(query)?.iter().map(|field| &*field.name)));
            }
            Statement::ShowFunctions { pattern } => {
                let names = self
                    .state
                    .functions
                    .keys()
                    .map(String::as_str)
                    .chain(self.context.registry.names().map(|name| -> &str { name }));
                let names: std::collections::BTreeSet<&str> = names
                    .filter(|name| matches_pattern(name, pattern.as_deref()))
                    .collect();
                return Ok(table.text("function", names));
            }
            Statement::Describe(query) => {
                let fields = schema(query)?;
                let types: Vec<_> = fields
                    .iter()
                    .map(|field| field.data_type.to_string())
                    .collect();
                let comments = fields.iter().map(|field| {
                    field
                        .metadata
                        .as_ref()
                        .and_then(|metadata| metadata.get("comment")?.as_str())
                });
                let table = table
                    .text("col_name", fields.iter().map(|field| &*field.name))
                    .text("data_type", types.iter().map(String::as_str));
                return Ok(table.text("comment", comments));
            }
            Statement::Explain(query) => {
                return Ok(table.text("plan", [self.explain(&enclosed(query), false)?.as_str()]));
            }
        }
        Ok(table)
    }

    fn cache_view(
        self: &Arc<Self>,
        name: &[String],
        query: Option<Input>,
        lazy: bool,
    ) -> Result<()> {
        if let Some(query) = query {
            self.create_view(&name.join("."), query, false, false)?;
        }
        let mut host = Host::clone(self);
        host.state = self.session.state().clone();
        host.require_view(name)?.set_cached(true);
        if !lazy {
            let scope = host.analyzer(false).analyze(
                &Operation::Table {
                    name: name.to_vec(),
                    views: None,
                }
                .into(),
            )?;
            host.collect(&scope.plan, &[])?;
        }
        Ok(())
    }
}

//! Statements: queries, settings, temporary views, the cache and the catalog.

use sqlparser::tokenizer::Token;
use tindra_plan::{Literal, Result, Statement, bail, ensure};

use crate::cursor::{Cursor, is_one_of, word};

/// The first words of Spark's other statements.
const LACKING: [&str; 34] = [
    "ADD", "ALTER", "ANALYZE", "BEGIN", "CALL", "COMMENT", "COMMIT", "CREATE", "DECLARE", "DELETE",
    "DESC", "DESCRIBE", "DFS", "DROP", "EXECUTE", "EXPORT", "GRANT", "IMPORT", "INSERT", "LIST",
    "LOAD", "LOCK", "MERGE", "MSCK", "REFRESH", "REPAIR", "REPLACE", "REVOKE", "ROLLBACK", "SHOW",
    "START", "TRUNCATE", "UPDATE", "USE",
];

/// What `DESCRIBE` takes besides tables and queries.
const DESCRIBED: [&str; 6] = [
    "FUNCTION",
    "DATABASE",
    "SCHEMA",
    "NAMESPACE",
    "PROCEDURE",
    "CATALOG",
];

const TIME_ZONE: &str = "spark.sql.session.timeZone";

impl Cursor {
    pub fn statement(&mut self) -> Result<Statement> {
        ensure!(
            !matches!(self.peek(0), Token::EOF | Token::SemiColon),
            "PARSE_EMPTY_STATEMENT",
            "The SQL text is empty."
        );
        let replace = self.sees("CREATE OR REPLACE");
        let modifiers = if replace { 3 } else { 1 };
        Ok(if self.takes("SET") {
            self.set_statement()?
        } else if self.takes("RESET") {
            Statement::Reset {
                key: self.setting("INVALID_RESET_COMMAND_FORMAT", false)?.0,
            }
        } else if self.sees("CREATE")
            && is_one_of(self.peek(modifiers), &["GLOBAL", "TEMP", "TEMPORARY"])
        {
            self.skip(modifiers);
            self.create_view(replace)?
        } else if self.takes("DROP VIEW") {
            Statement::DropView {
                if_exists: self.takes("IF EXISTS"),
                name: self.path()?,
            }
        } else if let Some(phrase) = self.takes_any(&["CACHE TABLE", "CACHE LAZY TABLE"]) {
            self.cache(phrase != "CACHE TABLE")?
        } else if self.takes("UNCACHE TABLE") {
            Statement::Uncache {
                if_exists: self.takes("IF EXISTS"),
                name: self.path()?,
            }
        } else if self.takes("CLEAR CACHE") {
            Statement::ClearCache
        } else if !is_one_of(self.peek(1), &DESCRIBED)
            && self.takes_any(&["DESCRIBE", "DESC"]).is_some()
        {
            self.describe()?
        } else if self.takes("EXPLAIN") {
            self.takes_any(&["EXTENDED", "FORMATTED", "COST", "LOGICAL"]);
            self.refuse("CODEGEN", "EXPLAIN CODEGEN")?;
            self.refuse_statement(0)?;
            Statement::Explain(self.query()?)
        } else if let Some(show) = self.show()? {
            show
        } else {
            self.refuse_statement(modifiers)?;
            Statement::Query(self.query()?)
        })
    }

    /// Refuses a statement that we lack. The word `ahead` tells its kind, as in `CREATE TABLE`.
    fn refuse_statement(&self, ahead: usize) -> Result<()> {
        if !is_one_of(self.peek(0), &LACKING) {
            return Ok(());
        }
        let has_kind = ahead > 0
            && is_one_of(
                self.peek(0),
                &["CREATE", "ALTER", "DROP", "SHOW", "DESC", "DESCRIBE"],
            );
        let words = [
            word(self.peek(0)),
            word(self.peek(ahead)).filter(|_| has_kind),
        ];
        let name = words
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(" ")
            .to_uppercase();
        let error = self.unsupported(&format!("the statement {name}"));
        Err(if name == "CREATE VIEW" || name == "CREATE TABLE" {
            error.note("Use CREATE TEMPORARY VIEW.")
        } else {
            error
        })
    }

    fn set_statement(&mut self) -> Result<Statement> {
        if self.takes("TIME ZONE") {
            return Ok(match self.time_zone()? {
                None => Statement::Reset {
                    key: Some(TIME_ZONE.to_owned()),
                },
                value => Statement::Set {
                    key: Some(TIME_ZONE.to_owned()),
                    value,
                },
            });
        }
        if matches!(self.peek(1), Token::Word(_) | Token::LParen) {
            for keyword in ["VAR", "VARIABLE", "CATALOG", "ROLE", "COLLATION"] {
                self.refuse(keyword, &format!("the statement SET {keyword}"))?;
            }
        }
        if *self.peek(0) == Token::Minus {
            return Err(self.unsupported("the statement SET -v"));
        }
        let (key, value) = self.setting("INVALID_SET_SYNTAX", true)?;
        Ok(Statement::Set { key, value })
    }

    /// None for `LOCAL`.
    fn time_zone(&mut self) -> Result<Option<String>> {
        if self.takes("LOCAL") {
            return Ok(None);
        }
        if !self.takes("INTERVAL") {
            return self.string().map(Some);
        }
        let seconds = match self.interval()? {
            Literal::Interval {
                months: 0,
                microseconds,
                ..
            } if microseconds % 1_000_000 == 0 => Some(microseconds / 1_000_000),
            _ => None,
        };
        let Some(seconds) = seconds.filter(|seconds| seconds.abs() <= 18 * 3600) else {
            bail!(
                "INVALID_INTERVAL_FORMAT.TIMEZONE_INTERVAL_OUT_OF_RANGE",
                "A time zone's offset is whole seconds, and at most 18 hours."
            );
        };
        let (sign, size) = (if seconds < 0 { '-' } else { '+' }, seconds.abs());
        let offset = format!("{sign}{:02}:{:02}", size / 3600, size / 60 % 60);
        Ok(Some(if size % 60 == 0 {
            offset
        } else {
            format!("{offset}:{:02}", size % 60)
        }))
    }

    /// A key and a value, either of which may be missing. They are plain text to the end, and not tokens.
    fn setting(
        &mut self,
        condition: &str,
        takes_value: bool,
    ) -> Result<(Option<String>, Option<String>)> {
        let unquoted = |text: &str| {
            Some(
                text.strip_prefix('`')?
                    .strip_suffix('`')?
                    .replace("``", "`"),
            )
        };
        let text = self
            .rest()
            .trim_end_matches(|c: char| c == ';' || c.is_whitespace())
            .to_owned();
        let (key, value) = match text.split_once('=').filter(|_| takes_value) {
            Some((key, value)) => (
                key.trim(),
                Some(unquoted(value.trim()).unwrap_or_else(|| value.trim().to_owned())),
            ),
            None => (text.as_str(), None),
        };
        ensure!(
            text.is_empty()
                || unquoted(key).is_some()
                || (!key.is_empty()
                    && key
                        .chars()
                        .all(|c| c.is_ascii_alphanumeric() || "_.:\\".contains(c))),
            condition,
            "`{key}` is not the name of a setting. Put backticks around a name with other characters."
        );
        while *self.peek(0) != Token::EOF {
            self.skip(1);
        }
        Ok((
            (!text.is_empty()).then(|| unquoted(key).unwrap_or_else(|| key.to_owned())),
            value,
        ))
    }

    fn create_view(&mut self, replace: bool) -> Result<Statement> {
        let global = self.takes("GLOBAL");
        if self.takes_any(&["TEMP VIEW", "TEMPORARY VIEW"]).is_none() {
            return Err(self.unsupported(&format!(
                "the statement CREATE TEMPORARY {}",
                self.peek(1).to_string().to_uppercase()
            )));
        }
        ensure!(
            !self.sees("IF NOT EXISTS"),
            "INVALID_SQL_SYNTAX.CREATE_TEMP_VIEW_WITH_IF_NOT_EXISTS",
            "A temporary view cannot have IF NOT EXISTS. Use OR REPLACE."
        );
        let mut parts = self.path()?;
        let name = parts.pop().unwrap_or_default();
        ensure!(
            ["", "session", "system.session"].contains(&parts.join(".").to_lowercase().as_str()),
            "INVALID_TEMP_OBJ_QUALIFIER",
            "The temporary view `{name}` cannot belong to `{}`. Give its name alone.",
            parts.join(".")
        );
        let column = |cursor: &mut Self| {
            cursor.name().and_then(|name| {
                cursor
                    .refuse("COMMENT", "comments on a view's columns")
                    .map(|()| name)
            })
        };
        let columns = if *self.peek(0) == Token::LParen {
            self.bracketed_list(column)?
        } else {
            Vec::new()
        };
        self.after("COMMENT", Self::string)?;
        self.refuse("USING", "CREATE TEMPORARY VIEW with USING")?;
        self.requires("AS")?;
        Ok(Statement::CreateView {
            name,
            columns,
            query: self.query()?,
            global,
            replace,
        })
    }

    fn cache(&mut self, lazy: bool) -> Result<Statement> {
        let name = self.path()?;
        // The only option is the storage level, and rows are always cached in memory.
        if *self.peek(1) == Token::LParen && self.takes("OPTIONS") {
            self.skip(self.past_brackets(0));
        }
        let query = (self.takes("AS") || self.starts_query(0))
            .then(|| self.query())
            .transpose()?;
        Ok(Statement::Cache { name, query, lazy })
    }

    fn describe(&mut self) -> Result<Statement> {
        if self.takes("QUERY") || (!self.sees("TABLE") && self.starts_query(0)) {
            return self.query().map(Statement::Describe);
        }
        self.takes("TABLE");
        self.takes_any(&["EXTENDED", "FORMATTED"]);
        let table = self.table()?;
        if matches!(self.peek(0), Token::Word(_)) {
            return Err(self.unsupported("DESCRIBE of a column or a partition, or as JSON"));
        }
        Ok(Statement::Describe(table))
    }

    fn show(&mut self) -> Result<Option<Statement>> {
        let functions = [
            "SHOW FUNCTIONS",
            "SHOW ALL FUNCTIONS",
            "SHOW SYSTEM FUNCTIONS",
        ];
        Ok(Some(
            if let Some(phrase) = self.takes_any(&["SHOW TABLES", "SHOW VIEWS"]) {
                let database = self
                    .takes_any(&["FROM", "IN"])
                    .map(|_| self.name())
                    .transpose()?;
                Statement::ShowTables {
                    database,
                    pattern: self.pattern()?,
                    views: phrase == "SHOW VIEWS",
                }
            } else if self
                .takes_any(&["SHOW DATABASES", "SHOW SCHEMAS", "SHOW NAMESPACES"])
                .is_some()
            {
                Statement::ShowDatabases {
                    pattern: self.pattern()?,
                }
            } else if self
                .takes_any(&["SHOW COLUMNS FROM", "SHOW COLUMNS IN"])
                .is_some()
            {
                Statement::ShowColumns(self.table()?)
            } else if self.takes_any(&functions).is_some() {
                self.takes("LIKE");
                Statement::ShowFunctions {
                    pattern: if word(self.peek(0)).is_some() {
                        Some(self.name()?)
                    } else {
                        self.pattern()?
                    },
                }
            } else {
                return Ok(None);
            },
        ))
    }

    fn pattern(&mut self) -> Result<Option<String>> {
        (self.takes("LIKE") || matches!(self.peek(0), Token::SingleQuotedString(_)))
            .then(|| self.string())
            .transpose()
    }
}

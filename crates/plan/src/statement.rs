//! SQL statements.

use crate::Input;

/// One parsed statement.
#[derive(Debug, PartialEq)]
pub struct Parsed {
    pub statement: Statement,
    /// Every table name that the text mentions, so that a DataFrame can keep the views it was built on.
    pub tables: Vec<Vec<String>>,
}

#[derive(Debug, PartialEq)]
pub enum Statement {
    Query(Input),
    /// `SET`, `SET key` or `SET key = value`. `SET TIME ZONE` arrives as its setting.
    Set {
        key: Option<String>,
        value: Option<String>,
    },
    /// `RESET` or `RESET key`.
    Reset {
        key: Option<String>,
    },
    CreateView {
        name: String,
        columns: Vec<String>,
        query: Input,
        global: bool,
        replace: bool,
    },
    DropView {
        name: Vec<String>,
        if_exists: bool,
    },
    /// `CACHE [LAZY] TABLE name [AS query]`.
    Cache {
        name: Vec<String>,
        query: Option<Input>,
        lazy: bool,
    },
    Uncache {
        name: Vec<String>,
        if_exists: bool,
    },
    ClearCache,
    /// `SHOW TABLES` or `SHOW VIEWS`.
    ShowTables {
        database: Option<String>,
        pattern: Option<String>,
        views: bool,
    },
    ShowDatabases {
        pattern: Option<String>,
    },
    ShowColumns(Input),
    ShowFunctions {
        pattern: Option<String>,
    },
    /// `DESCRIBE` of a view or a query.
    Describe(Input),
    Explain(Input),
}

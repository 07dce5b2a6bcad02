//! Temporary views.

use std::sync::{Arc, Mutex, PoisonError};

use tindra_analyzer::{View, ViewKey, Views};
use tindra_plan::{Input, Result, bail, did_you_mean, ensure};
use tindra_text::regex::JavaRegex;

use crate::host::Host;
use crate::request::ViewName;
use crate::session::State;

/// `global_temp` is shared by the sessions of a process, as it is by those of a Spark application.
/// Each view goes when the session that made it stops.
static GLOBAL: Mutex<Option<Arc<Views>>> = Mutex::new(None);

pub fn global_views() -> Arc<Views> {
    GLOBAL
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .clone()
        .unwrap_or_default()
}

fn change_global<T>(change: impl FnOnce(&mut Views) -> T) -> T {
    change(Arc::make_mut(
        GLOBAL
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .get_or_insert_default(),
    ))
}

/// Drops the global views that a stopping session made.
pub fn forget(state: &State) {
    if !state.made_global.is_empty() {
        change_global(|views| {
            views.retain(|_, view| {
                !state
                    .made_global
                    .iter()
                    .any(|made| made.as_ptr() == Arc::as_ptr(view))
            })
        });
    }
}

/// Spark's `SHOW … LIKE`: `*` for any text, `|` between alternatives, in any case.
pub fn matches_pattern(name: &str, pattern: Option<&str>) -> bool {
    let matches = |part: &str| {
        JavaRegex::new(&format!("(?i){}", part.replace('*', ".*")))
            .and_then(|regex| regex.matches_whole(name))
    };
    pattern.is_none_or(|pattern| {
        pattern
            .trim()
            .split('|')
            .any(|part| matches(part).unwrap_or(false))
    })
}

impl Host {
    fn change_views<T>(&self, global: bool, change: impl FnOnce(&mut Views) -> T) -> T {
        if global {
            change_global(change)
        } else {
            change(Arc::make_mut(&mut self.session.state().views))
        }
    }

    pub fn find_view(&self, name: &[String]) -> Option<Arc<View>> {
        tindra_analyzer::Host::view(self, &ViewKey::of(name)?)
    }

    pub fn require_view(&self, name: &[String]) -> Result<Arc<View>> {
        let Some(view) = self.find_view(name) else {
            let (name, known) = (name.join("."), tindra_analyzer::Host::view_names(self));
            bail!(
                "TABLE_OR_VIEW_NOT_FOUND",
                "There is no table or view `{name}`.{}",
                did_you_mean(&name, known.iter().map(String::as_str))
            );
        };
        Ok(view)
    }

    /// What these names mean now.
    pub fn pin_views(&self, names: &[Vec<String>]) -> Views {
        names
            .iter()
            .filter_map(|name| Some((ViewKey::of(name)?, self.find_view(name)?)))
            .collect()
    }

    pub fn create_view(
        self: &Arc<Self>,
        name: &str,
        relation: Input,
        global: bool,
        replace: bool,
    ) -> Result<()> {
        self.analyzer(true).analyze(&relation)?;
        let (key, view) = (
            ViewKey::new(name, global),
            Arc::new(View::new(name.into(), relation)),
        );
        if global {
            self.session.state().made_global.push(Arc::downgrade(&view));
        }
        self.change_views(global, |views| {
            ensure!(
                replace || !views.contains_key(&key),
                "TEMP_TABLE_OR_VIEW_ALREADY_EXISTS",
                "The view `{name}` exists already. Use `createOrReplaceTempView`, or drop it first."
            );
            views.insert(key, view);
            Ok(())
        })
        .map_err(tindra_plan::Error::in_analysis)
    }

    pub fn drop_view(&self, key: &ViewKey) -> bool {
        self.change_views(key.global, |views| views.remove(key))
            .is_some()
    }

    pub fn views(&self) -> impl Iterator<Item = (&ViewKey, &Arc<View>)> {
        self.global_views.iter().chain(self.state.views.iter())
    }

    pub fn list_views(
        &self,
        database: Option<&str>,
        pattern: Option<&str>,
    ) -> Result<Vec<ViewName>> {
        let database = database.unwrap_or("default").to_lowercase();
        let with_global = database == "global_temp";
        ensure!(
            with_global || database == "default",
            "SCHEMA_NOT_FOUND",
            "There is no database `{database}`. Use `default` or `global_temp`."
        );
        let listed = self.views().filter(|(key, view)| {
            (with_global || !key.global) && matches_pattern(&view.name, pattern)
        });
        Ok(listed
            .map(|(key, view)| ViewName {
                name: view.name.clone(),
                global: key.global,
            })
            .collect())
    }

    pub fn clear_cache(&self) {
        self.views().for_each(|(_, view)| view.set_cached(false));
    }
}

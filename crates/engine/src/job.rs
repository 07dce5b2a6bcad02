//! One request, from its JSON to its reply.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};

use serde::Serialize;
use serde_json::json;
use tindra_analyzer::ViewKey;
use tindra_expr::Interrupt;
use tindra_ml::Reply;
use tindra_plan::{Attachment, Error, Result, wire};

use crate::declarations::Declarations;
use crate::host::Host;
use crate::query::release;
use crate::request::Request;
use crate::{Session, threads};

pub struct Event {
    /// `reply`, `error`, `warning` or `progress`.
    pub kind: &'static str,
    pub json: String,
    pub attachments: Vec<Attachment>,
    pub buffers: Vec<Vec<u8>>,
}

impl Event {
    fn plain(kind: &'static str, json: String) -> Self {
        Self {
            kind,
            json,
            attachments: Vec::new(),
            buffers: Vec::new(),
        }
    }
}

type Notify = Box<dyn Fn(Event) + Send + Sync>;

/// Where a request's events go. A query that outlives its request is heard by the request that fetches its next rows;
/// in between, nothing holds JavaScript's listener, so an unread query does not keep Node alive.
#[derive(Default)]
pub struct Listener(Mutex<Listening>);

#[derive(Default)]
struct Listening {
    notify: Option<Arc<Notify>>,
    unheard: Vec<Event>,
    warned: BTreeSet<String>,
}

impl Listener {
    fn lock(&self) -> std::sync::MutexGuard<'_, Listening> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn warn(&self, code: &str, message: String) {
        let mut listening = self.lock();
        if listening.warned.insert(message.clone()) {
            let event = Event::plain(
                "warning",
                json!({ "code": code, "message": message }).to_string(),
            );
            match &listening.notify {
                Some(notify) => notify(event),
                None => listening.unheard.push(event),
            }
        }
    }

    pub fn progress(&self, unit: &str, done: u64, total: u64) {
        if let Some(notify) = &self.lock().notify {
            notify(Event::plain(
                "progress",
                json!({ "unit": unit, "done": done, "total": total }).to_string(),
            ));
        }
    }

    /// Passes the warnings that nobody has heard to another request's listener.
    pub fn hand_over(&self, to: &Listener) {
        let unheard = std::mem::take(&mut self.lock().unheard);
        if let Some(notify) = &to.lock().notify {
            unheard.into_iter().for_each(|event| notify(event));
        }
    }
}

/// A handle on a running request.
pub struct Job(Arc<Mutex<Vec<Interrupt>>>);

impl Job {
    pub fn cancel(&self) {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .iter()
            .for_each(Interrupt::raise);
    }

    pub(crate) fn start(
        session: &Arc<Session>,
        interrupt: Arc<Interrupt>,
        json: String,
        attachments: Vec<Attachment>,
        notify: Notify,
    ) -> Self {
        let notify = Arc::new(notify);
        let listener = Arc::new(Listener(Mutex::new(Listening {
            notify: Some(notify.clone()),
            ..Listening::default()
        })));
        let job = Job(Arc::new(Mutex::new(vec![Interrupt::clone(&interrupt)])));
        let (host, handle) = (
            Host::new(session, interrupt, listener.clone()),
            Job(job.0.clone()),
        );
        session.workers.spawn(move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| {
                answer(&host, &handle, wire::decode(&json, attachments)?)
            }));
            listener.lock().notify = None;
            notify(
                match outcome.unwrap_or_else(|panic| Err(Error::from_panic(panic))) {
                    Ok(Reply {
                        json,
                        attachments,
                        buffers,
                    }) => Event {
                        kind: "reply",
                        json,
                        attachments,
                        buffers,
                    },
                    Err(error) => Event::plain("error", json!(error).to_string()),
                },
            );
        });
        job
    }

    /// Makes cancelling this request cancel an earlier one's query too.
    pub(crate) fn adopt(&self, interrupt: &Interrupt) {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(interrupt.clone());
    }
}

pub fn reply(value: &(impl Serialize + ?Sized)) -> Result<Reply> {
    wire::encode(value).map(|(json, attachments)| Reply {
        json,
        attachments,
        buffers: Vec::new(),
    })
}

fn answer(host: &Arc<Host>, job: &Job, request: Request) -> Result<Reply> {
    let session = &host.session;
    match request {
        Request::Schema { relation } => reply(&host.analyzer(true).analyze(&relation)?.schema()),
        Request::Execute { relation } => host.execute(&relation, session.workers),
        Request::Trickle { relation } => host.execute(&relation, threads::workers(1)?),
        Request::Fetch { cursor } => host.fetch(job, cursor),
        Request::Show { relation, rows, truncate, vertical } => reply(&host.show(&relation, rows as usize, truncate as usize, vertical)?),
        Request::Explain { relation, extended } => reply(&host.explain(&relation, extended)?),
        Request::InputFiles { relation } => reply(&host.input_files(&relation)?),
        Request::Bind { relation } => reply(&host.bind(&relation)?),
        Request::Release { attachment } => reply(&release(&attachment)),

        Request::SetConf { key, value } => reply(&session.state().conf.set(&key, value.as_deref())?),
        Request::GetConf { key } => reply(&host.state.conf.get(&key)),
        Request::GetAllConf => reply(&*host.state.conf.0),

        Request::CreateView { name, relation, global, replace } => match &tindra_sql::parse_name(&name)?[..] {
            [name] => reply(&host.create_view(name, relation, global, replace)?),
            _ => Err(tindra_plan::error!("TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS", "A temporary view's name has one part, and `{name}` has several. Put it in backticks.").in_analysis()),
        },
        Request::DropView { name, global } => reply(&host.drop_view(&ViewKey::new(&name, global))),
        Request::ListViews { database, pattern } => reply(&host.list_views(database.as_deref(), pattern.as_deref())?),
        Request::ViewExists { name } => reply(&host.find_view(&tindra_sql::parse_name(&name)?).is_some()),
        Request::CacheView { name, cached } => {
            let view = host.require_view(&tindra_sql::parse_name(&name)?).map_err(Error::in_analysis)?;
            cached.into_iter().for_each(|cached| view.set_cached(cached));
            reply(&view.cache().is_some())
        }
        Request::ClearCache => reply(&host.clear_cache()),
        Request::RegisterFunction { name, callback } => {
            Arc::make_mut(&mut session.state().functions).insert(name.to_lowercase(), callback);
            reply(&())
        }

        Request::Ml(request) => tindra_ml::answer(&host.for_ml(), request),
        Request::Declarations => reply(&Declarations::of(&host.context.registry)),
    }
}

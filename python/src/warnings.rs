//! The library warns through `tracing`. Here each warning is kept for the call that caused it.

use std::fmt::Write as _;
use std::sync::{Arc, Mutex, Once};
use std::thread::{self, ThreadId};

use tracing::field::Field;
use tracing::level_filters::LevelFilter;
use tracing::{Event, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use crate::error::locked;

pub type Inbox = Arc<Mutex<Vec<String>>>;

/// The calls under way, each with the thread that does its work.
static LISTENERS: Mutex<Vec<(ThreadId, Inbox)>> = Mutex::new(Vec::new());

/// Takes this thread's warnings until it is dropped.
pub struct Listener(Inbox);

impl Listener {
    pub fn new(inbox: &Inbox) -> Self {
        // Not at import, as the command sets up a log of its own.
        static STARTED: Once = Once::new();
        STARTED.call_once(|| {
            let subscriber = tracing_subscriber::registry().with(LevelFilter::WARN).with(Delivery);
            let _ = tracing::subscriber::set_global_default(subscriber);
        });
        locked(&LISTENERS).push((thread::current().id(), inbox.clone()));
        Self(inbox.clone())
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        locked(&LISTENERS).retain(|(_, inbox)| !Arc::ptr_eq(inbox, &self.0));
    }
}

struct Delivery;

impl<S: Subscriber> Layer<S> for Delivery {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let mut text = String::new();
        event.record(&mut |_: &Field, value: &dyn std::fmt::Debug| _ = write!(text, "{value:?}"));
        let listeners = locked(&LISTENERS);
        let own = listeners.iter().rfind(|(thread, _)| *thread == thread::current().id());
        // A thread of a pool does not know whom it works for.
        if let Some((_, inbox)) = own.or(listeners.last()) {
            locked(inbox).push(text);
        }
    }
}

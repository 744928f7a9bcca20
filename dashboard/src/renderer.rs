//! Renders the page on demand and caches it, so that all viewers share one rendering.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use aerocell_proto::Status;
use axum::body::Bytes;
use tokio::sync::watch;

use crate::curves::Curves;
use crate::{locked, page};

const MIN_CACHE_TIME: Duration = Duration::from_secs(1);
const MAX_CACHE_TIME: Duration = Duration::from_secs(10);
/// A page is cached for this many times as long as it took to render, which bounds the CPU use.
const CACHE_TIME_FACTOR: u32 = 30;

pub(crate) struct Renderer {
    title: String,
    curves: Arc<Mutex<Curves>>,
    pub(crate) status: watch::Receiver<Status>,
    cache: Mutex<Cache>,
}

struct Cache {
    page: Bytes,
    /// The page as a server-sent event. A slow viewer skips to the latest, so nothing queues up.
    events: watch::Sender<Bytes>,
    fresh_until: Instant,
}

impl Renderer {
    pub(crate) fn new(
        title: String,
        curves: Arc<Mutex<Curves>>,
        status: watch::Receiver<Status>,
    ) -> Self {
        let events = watch::Sender::new(Bytes::new());
        let cache = Mutex::new(Cache { page: Bytes::new(), events, fresh_until: Instant::now() });
        Self { title, curves, status, cache }
    }

    /// The page, rendered again if the cached one has expired.
    pub(crate) fn page(&self) -> Bytes {
        let mut cache = locked(&self.cache);
        if Instant::now() >= cache.fresh_until {
            self.render(&mut cache, false);
        }
        cache.page.clone()
    }

    /// The current page as a server-sent event, and then each later one.
    pub(crate) fn events(&self) -> watch::Receiver<Bytes> {
        self.page();
        locked(&self.cache).events.subscribe()
    }

    /// Sends the viewers a new page, if there are any and the cached one has expired.
    pub(crate) fn update_viewers(&self) {
        if self.has_viewers() {
            self.page();
        }
    }

    /// Sends the last page, and ends the viewers' streams.
    pub(crate) fn finish(&self) {
        let mut cache = locked(&self.cache);
        self.render(&mut cache, true);
        // Dropping the old sender ends the streams. Whoever connects later still gets the last page.
        let last = cache.events.borrow().clone();
        cache.events = watch::Sender::new(last);
    }

    pub(crate) fn has_viewers(&self) -> bool {
        locked(&self.cache).events.receiver_count() > 0
    }

    fn render(&self, cache: &mut Cache, has_ended: bool) {
        let started = Instant::now();
        // The run takes these two locks too, so each is held only for a copy.
        let status = self.status.borrow().clone();
        let curves = locked(&self.curves).clone();
        let html = page::html(&self.title, &status, &curves, has_ended);
        let name = if has_ended { "ended" } else { "running" };
        let data = serde_json::Value::from(html.as_str());
        cache.events.send_replace(format!("retry: 1000\nevent: {name}\ndata: {data}\n\n").into());
        cache.page = html.into();
        let cache_time =
            (started.elapsed() * CACHE_TIME_FACTOR).clamp(MIN_CACHE_TIME, MAX_CACHE_TIME);
        cache.fresh_until = Instant::now() + cache_time;
    }
}

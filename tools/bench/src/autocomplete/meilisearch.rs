//! A Meilisearch server on the loopback interface, with one list in it.

use std::net::TcpListener;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value as Json, json};
use tempfile::TempDir;

use super::lists::{Item, List};
use crate::measure::{median, timed};

const POLLING_INTERVAL: Duration = Duration::from_millis(100);
const MOST_POLLS: usize = 12_000;

pub struct Meilisearch {
    server: Child,
    url: String,
    agent: ureq::Agent,
    /// Its database is deleted when this is dropped.
    _folder: TempDir,
}

impl Meilisearch {
    /// Starts the server in `program`, and waits until it has indexed `list`.
    pub fn start(program: &Path, list: &List) -> Result<Self> {
        let address = TcpListener::bind("127.0.0.1:0")?.local_addr()?.to_string();
        let folder = tempfile::tempdir()?;
        let mut command = Command::new(std::path::absolute(program)?);
        command.args(["--http-addr", &address, "--no-analytics", "--log-level", "OFF"]);
        command.args(["--http-payload-size-limit", "1GB"]).current_dir(&folder);
        let server = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn();
        let this = Self {
            server: server.with_context(|| program.display().to_string())?,
            url: format!("http://{address}"),
            agent: ureq::Agent::config_builder().proxy(None).build().into(),
            _folder: folder,
        };
        poll(|| Ok(this.get("health").is_ok()))?;

        // These are its default rules, with the weight as the last, as its manual advises.
        let settings = json!({
            "searchableAttributes": ["name", "aliases", "context"],
            "rankingRules": ["words", "typo", "proximity", "attribute", "sort", "exactness", "weight:desc"],
        });
        this.finish(this.agent.patch(this.url_of("indexes/list/settings")).send_json(settings)?)?;
        let documents = Vec::from_iter(list.items.iter().enumerate().map(document));
        this.finish(this.agent.post(this.url_of("indexes/list/documents")).send_json(documents)?)?;
        Ok(this)
    }

    fn url_of(&self, path: &str) -> String {
        format!("{}/{path}", self.url)
    }

    fn get(&self, path: &str) -> Result<Json> {
        Ok(self.agent.get(self.url_of(path)).call()?.body_mut().read_json()?)
    }

    /// Waits for the task that a request has started.
    fn finish(&self, mut response: ureq::http::Response<ureq::Body>) -> Result<()> {
        let task: Json = response.body_mut().read_json()?;
        poll(|| {
            let state = self.get(&format!("tasks/{}", task["taskUid"]))?;
            ensure!(state["status"] != "failed", "Meilisearch failed: {}", state["error"]);
            Ok(state["status"] == "succeeded")
        })
    }

    /// Returns the names of the first `limit` results for `text`, which it highlights too.
    pub fn search(&self, text: &str, limit: usize) -> Result<Vec<String>> {
        let query = json!({
            "q": text, "limit": limit, "attributesToRetrieve": ["name"], "attributesToHighlight": ["name"],
        });
        let mut response = self.agent.post(self.url_of("indexes/list/search")).send_json(query)?;
        let answer: Json = response.body_mut().read_json()?;
        let hits = answer["hits"].as_array().context("an answer has no hits")?;
        Ok(hits.iter().filter_map(|hit| Some(hit["name"].as_str()?.to_owned())).collect())
    }

    /// Returns the seconds that a request takes if the server has nothing to do for it.
    pub fn round_trip(&self) -> f64 {
        median((0..200).map(|_| timed(|| self.get("health")).1).collect())
    }

    pub fn bytes_on_disk(&self) -> Result<f64> {
        self.get("stats")?["databaseSize"].as_f64().context("the statistics have no size")
    }
}

impl Drop for Meilisearch {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn document((id, item): (usize, &Item)) -> Json {
    let context = item.country.as_ref().map(|(code, name)| [code, name]);
    json!({ "id": id, "name": item.name, "aliases": item.aliases, "context": context, "weight": item.weight })
}

fn poll(mut is_done: impl FnMut() -> Result<bool>) -> Result<()> {
    for _ in 0..MOST_POLLS {
        if is_done()? {
            return Ok(());
        }
        std::thread::sleep(POLLING_INTERVAL);
    }
    bail!("Meilisearch did not get ready")
}

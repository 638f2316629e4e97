//! Stopping a query when its time is up.

use colex::{Error, Meter, Watchdog};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "../timeout.js")]
extern "C" {
    fn now() -> f64;
    #[wasm_bindgen(js_name = timeoutError)]
    fn timeout_error() -> JsValue;
}

/// The watchdog of one query.
pub struct Timeout(Watchdog);

impl Timeout {
    /// Starts the clock of a query that may take this many `milliseconds`.
    pub fn start(milliseconds: Option<f64>) -> Result<Self, JsError> {
        let Some(milliseconds) = milliseconds else { return Ok(Self(Watchdog::default())) };
        colex::names::timeout(milliseconds / 1000.0)?;
        let deadline = now() + milliseconds;
        Ok(Self(Watchdog::new(move || now() >= deadline)))
    }

    /// Runs some `work` of the query.
    pub fn run<T>(&self, work: impl FnOnce(&Meter) -> colex::Result<T>) -> Result<T, JsValue> {
        self.0.run(work).map_err(to_javascript)
    }
}

fn to_javascript(error: Error) -> JsValue {
    match error {
        Error::Stopped => timeout_error(),
        other => JsError::from(other).into(),
    }
}

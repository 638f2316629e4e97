//! How the checks of `verify` report a broken rule of the format.

use crate::{Error, Result};

/// The outcome of checking one structure. An error is the rule that is broken. The structure does not
/// know which section it is in, so its caller adds that.
pub(crate) type Verdict<T = ()> = Result<T, &'static str>;

/// Fails with `problem` unless the rule `holds`.
pub(crate) fn ensure(holds: bool, problem: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(problem) }
}

/// Turns the `verdict` on the section called `name` into a result for the user.
pub(crate) fn in_section<T>(name: &str, verdict: Verdict<T>) -> Result<T> {
    verdict.map_err(|problem| Error::in_section(name, problem))
}

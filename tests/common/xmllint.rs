//! xmllint, as an oracle.

use std::io::Write;
use std::process::{Command, Output};
use std::sync::Once;

/// Runs xmllint on `document`. If it is not installed, this fails in CI, and elsewhere warns and
/// returns `None`.
pub fn xmllint(options: &[&str], document: &[u8]) -> Option<Output> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, document).unwrap();
    let output = Command::new("xmllint").arg("--nonet").args(options).arg(file.path()).output();
    if let Err(error) = &output {
        assert!(std::env::var_os("CI").is_none(), "CI needs xmllint (libxml2-utils): {error}");
        // The test harness would hide what `eprintln!` prints, because these tests then pass.
        static WARNING: Once = Once::new();
        let warning = "\nWARNING: xmllint is not installed, so the XML tests skip their comparisons \
                       with it. Install libxml2-utils to run them.\n";
        WARNING.call_once(|| std::io::stderr().write_all(warning.as_bytes()).unwrap());
    }
    output.ok()
}

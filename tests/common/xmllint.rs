//! xmllint, as an oracle.

use std::process::{Command, Output};

/// What xmllint makes of `document`. None, with a notice, if it is not installed.
pub fn xmllint(options: &[&str], document: &[u8]) -> Option<Output> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, document).unwrap();
    let output = Command::new("xmllint").arg("--nonet").args(options).arg(file.path()).output();
    if let Err(error) = &output {
        assert!(std::env::var_os("CI").is_none(), "CI needs xmllint (libxml2-utils): {error}");
        eprintln!("skipped the comparison with xmllint: {error}");
    }
    output.ok()
}

//! The entities of XHTML, which a document has by its public identifier alone.
//!
//! As in a browser, they are those of HTML, which include all that XHTML's DTDs declare.

use std::collections::HashMap;
use std::sync::LazyLock;

/// Whether `id` names a DTD of XHTML, or one of the sets of entities that those include.
pub(super) fn is_public_id(id: &str) -> bool {
    let words = Vec::from_iter(id.split_whitespace()).join(" ");
    ["-//W3C//DTD XHTML", "-//WAPFORUM//DTD XHTML"].iter().any(|start| words.starts_with(start))
        || words.starts_with("-//W3C//ENTITIES ") && words.contains(" for XHTML//")
}

/// The replacement text of the entity `name`. It consists of character references, so that a `<`
/// in it is no markup.
pub(super) fn replacement(name: &str) -> Option<&'static str> {
    static TABLE: LazyLock<HashMap<&str, String>> = LazyLock::new(|| {
        let mut table = HashMap::new();
        for entity in &entities::ENTITIES {
            if let Some(name) =
                entity.entity.strip_prefix('&').and_then(|rest| rest.strip_suffix(';'))
            {
                let references = entity.characters.chars().map(|c| format!("&#{};", u32::from(c)));
                table.insert(name, references.collect());
            }
        }
        // HTML has since moved these two brackets to other code points.
        table.extend([("lang", "&#x2329;".into()), ("rang", "&#x232A;".into())]);
        table
    });
    TABLE.get(name).map(String::as_str)
}

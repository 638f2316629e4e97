//! XML documents, as a searchable [`XmlIndex`] or a smaller [`XmlArchive`].
//!
//! Both store the XBW transform of the document's tree, and give back a document with the same
//! canonical form. They are XBZIPINDEX and XBZIP of Ferragina, Luccio, Manzini and Muthukrishnan
//! ("Compressing and indexing labeled trees, with applications", 2009).
//!
//! ```
//! # #[cfg(feature = "build")] {
//! use colex::xml::{Query, XmlBuilder};
//!
//! let index = XmlBuilder::new(
//!     b"<shelf><book id='1'><title>Emma</title></book>\
//!       <book id='2'><title>Jane Eyre</title></book></shelf>",
//! )
//! .build()?;
//! assert_eq!(index.count(&Query::parse("//book/@id")?), 2);
//!
//! let query = Query::parse("//book/title[contains(., 'Eyre')]")?;
//! let titles: Vec<_> = index.find(&query).collect();
//! let book = titles[0].parent().unwrap();
//! assert_eq!(book.attribute("id").as_deref(), Some("2"));
//! assert_eq!(book.to_string(), r#"<book id="2"><title>Jane Eyre</title></book>"#);
//! # }
//! # Ok::<(), colex::Error>(())
//! ```

mod answer;
mod archive;
#[cfg(feature = "build")]
mod builder;
mod document;
// Without the parser, only the syntax of a declaration is checked.
#[cfg_attr(not(feature = "build"), allow(dead_code))]
mod dtd;
mod file;
mod index;
mod kind;
mod labels;
mod markup;
mod node;
mod order;
#[cfg(feature = "build")]
mod parse;
mod print;
mod query;
mod range_set;
mod reader;
mod scanner;
mod stats;
mod string_value;
#[cfg_attr(not(feature = "build"), allow(dead_code))]
mod syntax;
mod values;
mod view;

pub use answer::Answer;
#[cfg(feature = "build")]
pub use builder::XmlBuilder;
pub use document::Document;
pub use file::{XmlArchive, XmlIndex};
pub use kind::NodeKind;
pub use node::Node;
pub use print::Printer;
pub use query::Query;
pub use stats::Stats;

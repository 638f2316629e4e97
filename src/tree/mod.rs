//! Ordered trees with a byte string on every node, navigated and searched in compressed form.
//!
//! A [`Tree`] stores the XBW transform of Ferragina, Luccio, Manzini and Muthukrishnan
//! ("Compressing and indexing labeled trees, with applications", 2009). It sorts the nodes into
//! *rows* by the labels above them, so that whatever lies under one path is a range of rows.
//!
//! A *step* in the costs given here is one rank or select on the labels. It takes time logarithmic
//! in the number of distinct labels, and less for frequent ones. Looking up a label that is given
//! as bytes is a binary search among the distinct labels.
//!
//! ```
//! # #[cfg(feature = "build")] {
//! use colex::tree::TreeBuilder;
//!
//! // (A(B(a))(B(b)(c)))
//! let mut builder = TreeBuilder::new();
//! builder.open("A")?;
//! builder.open("B")?.leaf("a")?.close()?;
//! builder.open("B")?.leaf("b")?.leaf("c")?.close()?;
//! builder.close()?;
//! let tree = builder.build()?;
//!
//! let second = tree.root().child_by_label("B", 1).unwrap();
//! assert_eq!(second.degree(), 2);
//!
//! let found = tree.search(["A", "B"]);
//! assert_eq!(found.count(), 2);
//! assert!(found.children().map(|node| node.label()).eq([b"a", b"b", b"c"]));
//! # }
//! # Ok::<(), colex::Error>(())
//! ```

#[cfg(feature = "build")]
mod builder;
mod file;
mod index;
mod labels;
mod names;
mod node;
#[cfg(feature = "build")]
mod pre_order;
mod search;
mod transform;
mod walk;
mod xbw;

#[cfg(feature = "build")]
pub use builder::TreeBuilder;
pub use file::Tree;
pub use index::Stats;
pub use node::{Node, Order};
pub use search::Subpath;

// What XML documents are built on.
pub(crate) use names::Names;
#[cfg(feature = "build")]
pub(crate) use pre_order::PreOrder;
pub(crate) use transform::{MAX_NODES, Transform};
pub(crate) use walk::{TreeWalk, WalkEvent};
pub(crate) use xbw::{LabelSequence, Xbw};

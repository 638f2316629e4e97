//! The one error type of the library.

use alloc::{string::String, vec::Vec};
use core::fmt;

use crate::Kind;

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// Why a file could not be built, opened or queried.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The operating system refused to read or write a file.
    #[cfg(feature = "std")]
    #[non_exhaustive]
    Io {
        /// The file.
        path: std::path::PathBuf,
        /// What the operating system said.
        cause: std::io::Error,
    },
    /// The bytes are something other than a colex file.
    #[non_exhaustive]
    NotColex {
        /// What they are instead, such as "it is empty".
        reason: &'static str,
    },
    /// The file needs a later release of colex.
    #[non_exhaustive]
    Unsupported {
        /// The version, kind, section or encoding that this release does not know.
        what: String,
    },
    /// The file holds another kind of index than the one asked for.
    #[non_exhaustive]
    WrongKind {
        /// The kind asked for.
        expected: Kind,
        /// The kind in the file.
        found: Kind,
    },
    /// The file breaks a rule of the format.
    #[non_exhaustive]
    Damaged {
        /// Where: "header", "section table", "section `ids`" and so on.
        part: String,
        /// The rule that it breaks.
        problem: String,
    },
    /// The query needs ids, and the set was built without them.
    NoIds,
    /// A map was given two different values for one key.
    #[non_exhaustive]
    ConflictingValues {
        /// The key.
        key: Vec<u8>,
        /// The first insertion that gave it another value. A builder's are counted from 0. For a
        /// merge, this and the next are the numbers of the dictionaries.
        insertion: u64,
        /// The insertion that gave it its first value, if that is still known.
        first_insertion: Option<u64>,
    },
    /// The values of a key add up to more than their type can hold.
    #[non_exhaustive]
    Overflow {
        /// The key.
        key: Vec<u8>,
    },
    /// A key was asked for as text, and is not UTF-8.
    #[non_exhaustive]
    NotUtf8 {
        /// The key.
        key: Vec<u8>,
    },
    /// Two dictionaries cannot be concatenated, because their ranges of keys overlap.
    #[non_exhaustive]
    Overlap {
        /// Their places among the dictionaries given, the one with the lesser first key first.
        inputs: [usize; 2],
        /// The last key of the one.
        last_key: Vec<u8>,
        /// The first key of the other, which does not come after that.
        first_key: Vec<u8>,
    },
    /// A build needs more memory than the process can have.
    #[non_exhaustive]
    OutOfMemory {
        /// The least bytes that it needs.
        needed: u64,
        /// The most bytes that there are.
        available: u64,
    },
    /// The input exceeds a documented limit.
    #[non_exhaustive]
    TooLarge {
        /// What there is too much of, such as "trie nodes".
        what: &'static str,
        /// How many are allowed.
        limit: u64,
    },
    /// A [`Watchdog`](crate::Watchdog) stopped the query before it had finished.
    Stopped,
    /// An option, a query or the input to a builder is not well formed.
    #[non_exhaustive]
    Invalid {
        /// What is wrong with it.
        problem: String,
        /// Where, if it is in an XML document, a DTD or an XML query. The message says so too.
        location: Option<Location>,
    },
}

/// Where in a text an [`Error::Invalid`] was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The line, from 1.
    pub line: u64,
    /// The column, in characters from 1.
    pub column: u64,
    /// If the error is in one of the DTDs that were passed with a document, the index of that DTD.
    pub dtd: Option<usize>,
}

impl Location {
    /// The location that follows `text`. A line ends in LF, CRLF or CR.
    #[cfg(feature = "xml")]
    pub(crate) fn after(text: &str) -> Self {
        let line_ends = text.matches(['\r', '\n']).count() - text.matches("\r\n").count();
        let columns = text.chars().rev().take_while(|c| !matches!(c, '\r' | '\n')).count();
        Self { line: line_ends as u64 + 1, column: columns as u64 + 1, dtd: None }
    }
}

impl Error {
    /// Returns the position of the error, if it is in an XML document, a DTD or an XML query.
    pub fn location(&self) -> Option<Location> {
        match self {
            Self::Invalid { location, .. } => *location,
            _ => None,
        }
    }

    pub(crate) fn invalid(problem: impl Into<String>) -> Self {
        Self::Invalid { problem: problem.into(), location: None }
    }

    pub(crate) fn damaged(part: impl fmt::Display, problem: impl fmt::Display) -> Self {
        use alloc::string::ToString;
        Self::Damaged { part: part.to_string(), problem: problem.to_string() }
    }

    /// A broken rule in the section called `name`.
    pub(crate) fn in_section(name: &str, problem: impl fmt::Display) -> Self {
        Self::damaged(format_args!("section `{name}`"), problem)
    }

    /// The same error, found in the part with `index` of a file in parts.
    pub(crate) fn in_part(self, index: usize) -> Self {
        self.within(format_args!("part {index}"))
    }

    /// The same error, found in a file that is embedded at `place` in another.
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        match self {
            Self::Damaged { part, problem } => {
                Self::damaged(format_args!("{place}: {part}"), problem)
            }
            Self::Unsupported { .. } => self,
            other => Self::damaged(place, other),
        }
    }

    #[cfg(feature = "std")]
    pub(crate) fn io(path: &std::path::Path, cause: std::io::Error) -> Self {
        Self::Io { path: path.to_owned(), cause }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            #[cfg(feature = "std")]
            Self::Io { path, cause } => write!(f, "{}: {cause}", path.display()),
            Self::NotColex { reason } => write!(f, "not a colex file: {reason}"),
            Self::Unsupported { what } => write!(f, "this release of colex cannot read {what}"),
            Self::WrongKind { expected, found } => {
                write!(f, "the file holds an index of kind \"{found}\", not \"{expected}\"")
            }
            Self::Damaged { part, problem } => write!(f, "damaged file: {part}: {problem}"),
            Self::NoIds => f.write_str("this query needs ids, and the set was built without them"),
            Self::ConflictingValues { key, .. } => {
                write!(f, "the key {} has two different values", Quoted(key))
            }
            Self::Overflow { key } => {
                write!(f, "the sum of the values of the key {} overflows", Quoted(key))
            }
            Self::NotUtf8 { key } => write!(f, "the key {} is not UTF-8", Quoted(key)),
            Self::Overlap { last_key, first_key, .. } => write!(
                f,
                "the keys overlap: one dictionary ends with {}, and the next starts with {}",
                Quoted(last_key),
                Quoted(first_key)
            ),
            Self::OutOfMemory { needed, available } => write!(
                f,
                "building this as one part needs at least {} MiB of memory, and there are {}",
                needed.div_ceil(1 << 20),
                available >> 20
            ),
            Self::TooLarge { what, limit } => write!(f, "too many {what}: the limit is {limit}"),
            Self::Stopped => f.write_str("the query was stopped before it had finished"),
            Self::Invalid { problem, .. } => f.write_str(problem),
        }
    }
}

impl core::error::Error for Error {}

/// Keeps the message, and the kind that the operating system gave. The error can be had back from
/// [`std::io::Error::downcast`].
#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        use std::io::ErrorKind;
        let kind = match &error {
            Error::Io { cause, .. } => cause.kind(),
            Error::OutOfMemory { .. } => ErrorKind::OutOfMemory,
            Error::Stopped => ErrorKind::TimedOut,
            Error::Unsupported { .. } | Error::NoIds => ErrorKind::Unsupported,
            Error::NotColex { .. }
            | Error::WrongKind { .. }
            | Error::Damaged { .. }
            | Error::NotUtf8 { .. } => ErrorKind::InvalidData,
            Error::ConflictingValues { .. }
            | Error::Overflow { .. }
            | Error::Overlap { .. }
            | Error::TooLarge { .. }
            | Error::Invalid { .. } => ErrorKind::InvalidInput,
        };
        Self::new(kind, error)
    }
}

/// A key in quotes, fit for a message.
pub(crate) struct Quoted<'k>(pub &'k [u8]);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match core::str::from_utf8(self.0) {
            Ok(key) => write!(f, "{key:?}"),
            Err(_) => write!(f, "\"{}\"", self.0.escape_ascii()),
        }
    }
}

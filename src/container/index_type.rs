//! What the public types of all kinds of index have in common.

/// Defines a public type that owns a [`Container`](super::Container) together with the contents
/// that are borrowed from it, and gives it `open`, `from_bytes`, `container`, `save` and `verify`.
///
/// - `$value` is an optional type parameter. Its `$bound` applies to the methods.
/// - `$cell` names the private pair of the two, and `$getter` the method that returns the contents.
/// - `$contents` is a type with one lifetime and a function `read(&mut Sections) -> Result<Self>`.
/// - `accept` checks the kind of a container, and returns the container that is to be read.
/// - `verify` checks the invariants of an index whose checksums are right.
macro_rules! index_type {
    (
        $(#[$attribute:meta])*
        pub struct $name:ident<'a $(, $value:ident: $bound:ident)?>($cell:ident);

        fn $getter:ident() -> $contents:ident;
        fn accept($container:ident) $accept:block
        fn verify($index:ident) $verify:block
    ) => {
        self_cell::self_cell!(
            struct $cell<'a> {
                owner: $crate::Container<'a>,
                #[covariant]
                dependent: $contents,
            }
        );

        $(#[$attribute])*
        pub struct $name<'a $(, $value)?>(
            alloc::sync::Arc<$cell<'a>>,
            core::marker::PhantomData<fn($($value)?)>,
        );

        impl<'a $(, $value: $bound)?> TryFrom<$crate::Container<'a>>
            for $name<'a $(, $value)?>
        {
            type Error = $crate::Error;

            /// Fails if the file holds another kind of index. It takes constant time for each part,
            /// unless the file [needs an upgrade](crate::Container::needs_upgrade).
            fn try_from($container: $crate::Container<'a>) -> $crate::Result<Self> {
                let cell = $cell::try_new($accept, |file| {
                    $crate::container::Sections::parse(file, $contents::read)
                })?;
                Ok(Self(cell.into(), core::marker::PhantomData))
            }
        }

        #[cfg(feature = "std")]
        impl$(<$value: $bound>)? $name<'static $(, $value)?> {
            /// Maps the file at `path` into memory and checks its checksums. See
            /// [`Container::open`](crate::Container::open).
            pub fn open(path: impl AsRef<std::path::Path>) -> $crate::Result<Self> {
                $crate::Container::open(path)?.try_into()
            }
        }

        impl<'a $(, $value: $bound)?> $name<'a $(, $value)?> {
            /// Reads a file that is held in memory and checks its checksums. See
            /// [`Container::from_bytes`](crate::Container::from_bytes).
            pub fn from_bytes(bytes: impl AsRef<[u8]> + Send + Sync + 'a) -> $crate::Result<Self> {
                $crate::Container::from_bytes(bytes)?.try_into()
            }

            /// Returns the underlying file, which has the bytes and the list of sections.
            pub fn container(&self) -> &$crate::Container<'a> {
                self.0.borrow_owner()
            }

            /// Writes the file to `path` atomically. See [`Container::save`](crate::Container::save).
            #[cfg(feature = "build")]
            pub fn save(&self, path: impl AsRef<std::path::Path>) -> $crate::Result<()> {
                self.container().save(path)
            }

            /// Checks the checksums and every invariant of the format, and reports the first problem.
            ///
            /// Time and memory are about linear in the size of the file. The parts of a large
            /// dictionary are checked on [several threads](crate::OpenOptions::threads).
            pub fn verify(&self) -> $crate::Result<()> {
                self.container().check_sections()?;
                let $index = self;
                $verify
            }

            #[inline]
            pub(crate) fn $getter(&self) -> &$contents<'_> {
                self.0.borrow_dependent()
            }
        }

        /// A clone shares the file, so cloning takes constant time.
        impl$(<$value>)? Clone for $name<'_ $(, $value)?> {
            fn clone(&self) -> Self {
                Self(self.0.clone(), core::marker::PhantomData)
            }
        }

        impl$(<$value>)? core::fmt::Debug for $name<'_ $(, $value)?> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_tuple(stringify!($name)).field(self.0.borrow_owner()).finish()
            }
        }
    };
}

pub(crate) use index_type;

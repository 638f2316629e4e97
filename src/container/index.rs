//! What every kind of index has in common: opening, saving and verifying.

/// Defines the public type `$name<'a>`: a [`Container`](super::Container) together with the
/// borrowed `$view<'_>` that `$parse` makes of its sections. Given the kind of a file, the function
/// `$kind` says which kind it has to be.
///
/// The view has a method `verify(&self) -> Result<()>`. The private method `view` returns it.
macro_rules! stored_index {
    ($(#[$doc:meta])* $name:ident $(<$param:ident: $bound:ident>)?, $cell:ident, $view:ident, $kind:expr, $parse:expr) => {
        self_cell::self_cell!(
            struct $cell<'a> {
                owner: $crate::Container<'a>,
                #[covariant]
                dependent: $view,
            }
        );

        $(#[$doc])*
        pub struct $name<'a $(, $param)?>(alloc::sync::Arc<$cell<'a>>, core::marker::PhantomData<fn($($param)?)>);

        /// A clone shares the file. Constant time.
        impl<$($param)?> Clone for $name<'_ $(, $param)?> {
            fn clone(&self) -> Self {
                Self(self.0.clone(), core::marker::PhantomData)
            }
        }

        #[cfg(feature = "std")]
        impl<$($param: $bound)?> $name<'static $(, $param)?> {
            /// Maps the file at `path` and checks its checksums, in time linear in its size.
            ///
            /// [`OpenOptions`](crate::OpenOptions) can skip the checksums, and says what mapping
            /// asks of other processes.
            pub fn open(path: impl AsRef<std::path::Path>) -> $crate::Result<Self> {
                $crate::Container::open(path)?.try_into()
            }
        }

        impl<'a $(, $param: $bound)?> $name<'a $(, $param)?> {
            /// Reads a file held in memory at any alignment, without copying it, and checks its
            /// checksums, in time linear in its size.
            pub fn from_bytes(bytes: impl AsRef<[u8]> + Send + Sync + 'a) -> $crate::Result<Self> {
                $crate::Container::from_bytes(bytes)?.try_into()
            }

            /// The file: its bytes and its sections. Constant time.
            pub fn container(&self) -> &$crate::Container<'a> {
                self.0.borrow_owner()
            }

            /// Writes the file to `path`, all or nothing, in time linear in its size: see
            /// [`Container::save`](crate::Container::save).
            #[cfg(feature = "build")]
            pub fn save(&self, path: impl AsRef<std::path::Path>) -> $crate::Result<()> {
                self.container().save(path)
            }

            /// Checks the checksums and every invariant of the format, and names the first that
            /// is broken. Time and memory are about linear in the size of the file.
            pub fn verify(&self) -> $crate::Result<()> {
                self.container().check_sections()?;
                self.view().verify()
            }

            #[inline]
            pub(crate) fn view(&self) -> &$view<'_> {
                self.0.borrow_dependent()
            }
        }

        impl<'a $(, $param: $bound)?> TryFrom<$crate::Container<'a>> for $name<'a $(, $param)?> {
            type Error = $crate::Error;

            /// Fails if the file holds another kind of index. Constant time for each part, unless the file
            /// [needs an upgrade](crate::Container::needs_upgrade).
            fn try_from(container: $crate::Container<'a>) -> $crate::Result<Self> {
                let (found, expected) = (container.kind(), ($kind)(container.kind()));
                if found != expected {
                    return Err($crate::Error::WrongKind { expected, found });
                }
                $cell::try_new($crate::legacy::convert(container)?, |container| {
                    $crate::container::Sections::parse(container, $parse)
                })
                .map(|cell| Self(cell.into(), core::marker::PhantomData))
            }
        }

        impl<$($param)?> core::fmt::Debug for $name<'_ $(, $param)?> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_tuple(stringify!($name)).field(self.0.borrow_owner()).finish()
            }
        }
    };
}

pub(crate) use stored_index;

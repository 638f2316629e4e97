//! Replacing a file all at once, so that a failure or a kill leaves the old one intact.
//!
//! The new bytes go to a temporary file in the same directory, which is synced and then renamed.

use std::fs::{File, Metadata};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::{Error, Result};

/// Makes what `write` writes the content of `path`, or fails and leaves everything as it was.
pub(super) fn replace(
    path: &Path,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    let Target::Named(target) = find_target(path)? else { return write_through(path, write) };
    let (mut file, name) = create_in(directory_of(&target), target.exists())?;
    write(&mut file)?;
    rename_over(file, name, &target)
}

/// Makes `file`, which may have a temporary `name`, the file at `target`.
fn rename_over(file: File, name: Option<TempPath>, target: &Path) -> io::Result<()> {
    if let Ok(old) = target.metadata() {
        inherit_access(&file, target, &old)?;
    }
    file.sync_all()?;
    let name = match name {
        Some(name) => name,
        None => unnamed::link(&file, directory_of(target))?,
    };
    drop(file);
    name.persist(target)?;
    // The new file is in place, so this is no longer a failure. It only makes the rename survive a
    // crash, and some directories cannot be read or synced.
    let _ = File::open(directory_of(target)).and_then(|directory| directory.sync_all());
    Ok(())
}

/// A file without a name that will replace another. It may take hours to write, and leaves nothing
/// behind if that never ends.
pub(crate) struct Draft {
    path: PathBuf,
    directory: PathBuf,
    file: File,
    /// Where it will go, if it can be given a name there. If not, it will be copied.
    target: Option<PathBuf>,
}

impl Draft {
    pub fn new(path: &Path) -> Result<Self> {
        let create = || {
            let (directory, target) = match find_target(path)? {
                Target::Named(target) => (directory_of(&target).to_owned(), Some(target)),
                Target::Descriptor => (std::env::temp_dir(), None),
            };
            let (file, target) =
                match target.as_ref().and_then(|_| unnamed::create_in(&directory, 0o666)) {
                    Some(file) => (file, target),
                    None => (tempfile::tempfile_in(&directory)?, None),
                };
            Ok(Self { path: path.into(), directory, file, target })
        };
        create().map_err(|cause| Error::io(path, cause))
    }

    pub fn directory(&self) -> &Path {
        &self.directory
    }

    pub fn file(&self) -> Result<File> {
        self.file.try_clone().map_err(|cause| Error::io(&self.path, cause))
    }

    /// Makes the draft the file at its path. It is cut off at the current position of `file`.
    pub fn publish(self, mut file: File) -> Result<()> {
        let publish = || {
            let len = file.stream_position()?;
            file.set_len(len)?;
            file.rewind()?;
            match &self.target {
                Some(target) => rename_over(file, None, target),
                None => replace(&self.path, |copy| io::copy(&mut file, copy).map(drop)),
            }
        };
        publish().map_err(|cause| Error::io(&self.path, cause))
    }
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."))
}

fn invalid(problem: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, problem)
}

fn temporary_names() -> tempfile::Builder<'static, 'static> {
    let mut names = tempfile::Builder::new();
    names.prefix(".colex-").suffix(".tmp");
    names
}

/// A new file in `directory`, and its name unless it can do without. It has the permissions of any
/// new file, unless it `is_private`.
fn create_in(directory: &Path, is_private: bool) -> io::Result<(File, Option<TempPath>)> {
    let mode = if is_private { 0o600 } else { 0o666 };
    if let Some(file) = unnamed::create_in(directory, mode) {
        return Ok((file, None));
    }
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
    let create = |name: &Path| options.write(true).create_new(true).open(name);
    let (file, name) = temporary_names().make_in(directory, create)?.into_parts();
    Ok((file, Some(name)))
}

/// Linux can write a file before it has a name. Then not even a kill leaves one behind.
#[cfg(target_os = "linux")]
mod unnamed {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::*;

    fn path_of(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }

    /// Not every file system can, and naming the file needs `/proc`.
    pub fn create_in(directory: &Path, mode: u32) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(directory, flags, Mode::from_raw_mode(mode)).ok()?);
        path_of(&file).exists().then_some(file)
    }

    /// Gives `file` a temporary name.
    pub fn link(file: &File, directory: &Path) -> io::Result<TempPath> {
        let link = |name: &Path| {
            Ok(rustix::fs::linkat(CWD, path_of(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
        };
        Ok(temporary_names().make_in(directory, link)?.into_temp_path())
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::*;

    pub fn create_in(_: &Path, _: u32) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<TempPath> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// Lets just those who could read the `old` file at `path` read `file`, as far as this process may.
fn inherit_access(file: &File, path: &Path, old: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away. Anyone may give it to one of their own groups.
        if fchown(file, Some(old.uid()), Some(old.gid())).is_err() {
            let _ = fchown(file, None, Some(old.gid()));
        }
    }
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{XattrFlags, fremovexattr, fsetxattr, getxattr};
        const ACL: &str = "system.posix_acl_access";
        // A new file starts with its directory's default ACL, which may let in others than the old did.
        let _ = fremovexattr(file, ACL);
        for name in [ACL, "security.selinux"] {
            let mut value = vec![0; 1 << 16];
            if let Ok(len) = getxattr(path, name, &mut value[..]) {
                let _ = fsetxattr(file, name, &value[..len], XattrFlags::empty());
            }
        }
    }
    let _ = path;
    file.set_permissions(old.permissions())
}

/// Writes to a file that a process has open, such as `/dev/stdout`. Replacing that would lose what
/// it holds, and whatever the process writes to it later.
fn write_through(path: &Path, write: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
    let mut file = File::options().write(true).open(path)?;
    let written = write(&mut file).and_then(|()| file.flush()).and_then(|()| file.sync_all());
    if written.is_err() {
        // The file was empty, so this leaves it as it was.
        let _ = file.set_len(0);
    }
    written
}

enum Target {
    /// The file, which need not exist.
    Named(PathBuf),
    /// The path leads to an entry in a process's table of open files.
    Descriptor,
}

/// What `path` leads to, if that may be written.
fn find_target(path: &Path) -> io::Result<Target> {
    match (follow_links(path)?, path.metadata()) {
        (_, Ok(old)) if !old.is_file() => Err(invalid("not a regular file")),
        (Target::Descriptor, Ok(old)) if old.len() > 0 => {
            Err(invalid("it is an open file that is not empty; name the file to replace it"))
        }
        (target, _) => Ok(target),
    }
}

/// What `path` leads to. A symbolic link is followed, so that it stays one.
fn follow_links(path: &Path) -> io::Result<Target> {
    const MAX_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let directory = directory_of(&path).canonicalize().unwrap_or_default();
        if directory == Path::new("/dev/fd")
            || directory.starts_with("/proc") && directory.ends_with("fd")
        {
            return Ok(Target::Descriptor);
        }
        let Ok(link) = path.read_link() else { return Ok(Target::Named(path)) };
        path.pop();
        path.push(link);
    }
    Err(invalid("too many levels of symbolic links"))
}

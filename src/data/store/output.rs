//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::data::error::{Error, Result};

/// A place to write to.
#[derive(Debug)]
pub struct Output {
    path: PathBuf,
    private: bool,
}

/// The number of the open file that `path` stands for, as `/dev/fd/1` does.
fn descriptor(path: &Path) -> Option<&str> {
    let folder = path.parent()?;
    let is_listed =
        folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd");
    path.file_name()?.to_str().filter(|_| is_listed)
}

/// Follows links, so that the file behind them is replaced, also one that is yet to be made. It
/// stops at an open file, which a shell may have opened for appending.
fn resolve(path: &Path) -> Option<PathBuf> {
    let mut path = Path::new(".").join(path);
    for _ in 0..40 {
        let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
        let Some((folder, name)) = folder.zip(path.file_name()) else {
            return Some(path);
        };
        path = folder.join(name);
        match fs::read_link(&path) {
            Ok(target) if descriptor(&path).is_none() => path = folder.join(target),
            _ => return Some(path),
        }
    }
    None
}

impl Output {
    /// Checks, before any long work, that `path` can be written and is none of the `inputs`.
    pub fn new(path: &Path, inputs: &[PathBuf]) -> Result<Self> {
        let real = resolve(path)
            .ok_or_else(|| Error::in_file(path, "is a loop of links; give another --out"))?;
        let file = fs::canonicalize(path).ok().filter(|file| file.is_file());
        let is_input = |input: &PathBuf| file.is_some() && fs::canonicalize(input).ok() == file;
        if inputs.iter().any(is_input) {
            return Err(Error::in_file(
                path,
                "is an input, and would be lost; give another --out",
            ));
        }
        if real.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(Error::in_file(path, "is a folder; give --out a file name"));
        }
        let output = Self {
            path: real,
            private: false,
        };
        if !output.is_device() {
            output.check_writable()?;
            output.draft().map_err(|cause| output.error(cause))?;
        }
        Ok(output)
    }

    /// Where it writes, past any links.
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Replacing a file takes no right to write to it, so that right is checked here.
    fn check_writable(&self) -> Result<()> {
        let is_denied = |cause: io::Error| cause.kind() == io::ErrorKind::PermissionDenied;
        if fs::metadata(&self.path).is_ok_and(|old| old.permissions().readonly())
            || File::options()
                .append(true)
                .open(&self.path)
                .is_err_and(is_denied)
        {
            let cause = "is read-only; make it writable, or give another --out";
            return Err(Error::in_file(&self.path, cause));
        }
        Ok(())
    }

    /// A file for its owner alone.
    #[cfg(feature = "net")]
    pub(crate) fn private(path: PathBuf) -> Self {
        Self {
            path,
            private: true,
        }
    }

    /// Replaces the file in one step.
    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        let replace = || -> io::Result<()> {
            match descriptor(&self.path) {
                // Opened again, they would have another offset, and later lines would overwrite this.
                Some("1") => {
                    let mut output = io::stdout();
                    return match output.write_all(bytes).and_then(|()| output.flush()) {
                        // A reader such as `head` has had all that it wants.
                        Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Ok(()),
                        written => written,
                    };
                }
                Some("2") => return io::stderr().write_all(bytes),
                _ if self.is_device() => {
                    return File::options()
                        .append(true)
                        .open(&self.path)?
                        .write_all(bytes);
                }
                _ => {}
            }
            let mut draft = self.draft()?;
            self.take_over_mode(draft.as_file())?;
            draft.write_all(bytes)?;
            draft.as_file().sync_all()?;
            draft.persist(&self.path)?;
            self.sync_folder()
        };
        replace().map_err(|cause| self.error(cause))
    }

    /// The umask has narrowed the draft's mode, and the mode means little without the group.
    fn take_over_mode(&self, draft: &File) -> io::Result<()> {
        let Some(old) = fs::metadata(&self.path).ok().filter(|_| !self.private) else {
            return Ok(());
        };
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away, and only a member may give it to a group.
            let _ = fchown(draft, Some(old.uid()), Some(old.gid()))
                .or_else(|_| fchown(draft, None, Some(old.gid())));
        }
        match draft.metadata()?.permissions() == old.permissions() {
            true => Ok(()),
            false => draft.set_permissions(old.permissions()),
        }
    }

    /// Until its folder is on the disk too, a power cut can undo the replacement.
    fn sync_folder(&self) -> io::Result<()> {
        let synced = || File::open(Path::new(".").join(&self.path).with_file_name("."))?.sync_all();
        // Only a party's own records must be durable, and some folders cannot be synced.
        match cfg!(unix) {
            true => synced().or_else(|cause| if self.private { Err(cause) } else { Ok(()) }),
            false => Ok(()),
        }
    }

    /// Such as a pipe or `/dev/null`, which must be written to and not replaced.
    fn is_device(&self) -> bool {
        descriptor(&self.path).is_some()
            || fs::metadata(&self.path).is_ok_and(|metadata| !metadata.is_file())
    }

    fn draft(&self) -> io::Result<NamedTempFile> {
        let mut builder = tempfile::Builder::new();
        // A draft is its owner's alone. A result gets the mode of what it replaces, or the usual one.
        #[cfg(unix)]
        if !self.private {
            let usual = std::os::unix::fs::PermissionsExt::from_mode(0o666);
            builder.permissions(fs::metadata(&self.path).map_or(usual, |old| old.permissions()));
        }
        builder.tempfile_in(self.path.parent().unwrap_or(Path::new("")))
    }

    fn error(&self, cause: io::Error) -> Error {
        // The cause in full would name the draft, which means nothing to a user.
        let cause = match cause.kind() {
            io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
            kind => kind.to_string(),
        };
        Error::in_file(&self.path, format_args!("cannot be written: {cause}"))
    }
}

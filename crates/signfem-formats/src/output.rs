//! Output files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};
use std::time::{Duration, Instant};

/// Why a file was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OutputError {
    /// The folder cannot be made, or takes no new file.
    #[error("cannot write in the folder {}: {cause}", path.display())]
    Folder {
        /// The folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// Writing failed, for instance on a full disk. An older file of that name is unchanged.
    #[error("cannot write {}: {cause}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The file is one of the inputs.
    #[error("{} is an input and will not be overwritten; choose another output folder", path.display())]
    IsInput {
        /// The file.
        path: PathBuf,
    },
}

/// A folder that is known to be writable. Each file goes to a temporary name and is renamed when complete.
#[derive(Clone, Debug)]
pub struct OutputFolder {
    path: PathBuf,
    inputs: Vec<PathBuf>,
}

impl OutputFolder {
    /// Makes the folder if it is missing, and tries a file in it.
    pub fn create(path: impl Into<PathBuf>) -> Result<Self, OutputError> {
        let path = path.into();
        let trial = fs::create_dir_all(&path).and_then(|()| {
            let (_unfinished, mut file) = Unfinished::create(&path)?;
            file.write_all(b"\n")
        });
        match trial {
            Ok(()) => {
                remove_abandoned(&path);
                Ok(Self {
                    path,
                    inputs: Vec::new(),
                })
            }
            Err(_) if path.is_file() => {
                let cause = io::Error::new(io::ErrorKind::NotADirectory, "it is a file");
                Err(OutputError::Folder { path, cause })
            }
            Err(cause) => Err(OutputError::Folder { path, cause }),
        }
    }

    /// Refuses from now on to replace `input`, by whichever path or link it is reached.
    #[must_use]
    pub fn protect(mut self, input: impl AsRef<Path>) -> Self {
        self.inputs.extend(fs::canonicalize(input));
        self
    }

    /// Where the file `name` will be, or an error if that is a protected input.
    pub fn path_for(&self, name: impl AsRef<Path>) -> Result<PathBuf, OutputError> {
        let path = self.path.join(name);
        if fs::canonicalize(&path).is_ok_and(|real| self.inputs.contains(&real)) {
            return Err(OutputError::IsInput { path });
        }
        Ok(path)
    }

    /// Writes the file `name` through a buffered writer and returns its path.
    pub fn write(
        &self,
        name: impl AsRef<Path>,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<PathBuf, OutputError> {
        let staged = self.stage(name, contents)?;
        let path = staged.path.clone();
        StagedFile::commit_all([staged]).map(|_| path)
    }

    /// Writes the file `name` in full, but under a temporary name. Several threads may do so at once.
    pub fn stage(
        &self,
        name: impl AsRef<Path>,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<StagedFile, OutputError> {
        let path = self.path_for(name)?;
        let written = Unfinished::create(&self.path).and_then(|(unfinished, file)| {
            let mut writer = BufWriter::with_capacity(1 << 18, file);
            contents(&mut writer)?;
            // Otherwise a power cut could leave the new name on an empty file, and a server's
            // full disk would go unreported.
            synchronise(writer.into_inner().map_err(|error| error.into_error())?)?;
            Ok(unfinished)
        });
        match written {
            Ok(unfinished) => Ok(StagedFile { unfinished, path }),
            Err(cause) => Err(OutputError::File { path, cause }),
        }
    }

    /// Writes the file `name` from memory and returns its path.
    pub fn write_bytes(
        &self,
        name: impl AsRef<Path>,
        bytes: impl AsRef<[u8]>,
    ) -> Result<PathBuf, OutputError> {
        self.write(name, |writer| writer.write_all(bytes.as_ref()))
    }
}

/// A complete file that does not have its name yet. Dropping it removes it, as does [`discard_unfinished`].
#[derive(Debug)]
#[must_use = "the file is removed unless it is committed"]
pub struct StagedFile {
    unfinished: Unfinished,
    path: PathBuf,
}

impl StagedFile {
    /// Gives all the files their names, and returns their paths in order.
    ///
    /// [`discard_unfinished`] comes before the first or after the last. None is renamed if one has gone,
    /// or has a folder in its place. If the system refuses a renaming even so, the earlier ones stay.
    pub fn commit_all(files: impl IntoIterator<Item = Self>) -> Result<Vec<PathBuf>, OutputError> {
        // The files take the lock as they are dropped, so they must outlive this hold on it.
        let files = Vec::from_iter(files);
        let register = register();
        let for_each = |step: &dyn Fn(&Self) -> io::Result<()>| {
            files.iter().try_for_each(|file| {
                let path = file.path.clone();
                step(file).map_err(|cause| OutputError::File { path, cause })
            })
        };
        for_each(&|file| {
            if register.closed {
                return Err(io::Error::other("interrupted"));
            }
            if fs::symlink_metadata(&file.path).is_ok_and(|old| old.is_dir()) {
                return Err(io::ErrorKind::IsADirectory.into());
            }
            fs::metadata(&file.unfinished.0).map(drop)
        })?;
        for_each(&|file| fs::rename(&file.unfinished.0, &file.path))?;
        Ok(files.iter().map(|file| file.path.clone()).collect())
    }
}

/// Waits for the disk, and closes the file. Some file systems cannot wait, which is no failure.
fn synchronise(file: File) -> io::Result<()> {
    file.sync_all().or_else(|error| match error.kind() {
        io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput => Ok(()),
        _ => Err(error),
    })
}

/// Removes the temporary files of all writes under way and all staged files, and makes every later write fail.
///
/// Call it just before the process exits on an interrupt. It takes a lock, so call it from a thread
/// (as the `ctrlc` crate runs its handler) and not from a raw signal handler. It gives up if the lock
/// stays taken for some seconds, as on a disk that hangs.
pub fn discard_unfinished() {
    let deadline = Instant::now() + Duration::from_secs(3);
    let mut register = loop {
        match REGISTER.try_lock() {
            Ok(register) => break register,
            Err(TryLockError::Poisoned(error)) => break error.into_inner(),
            Err(TryLockError::WouldBlock) if Instant::now() > deadline => return,
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(1)),
        }
    };
    register.closed = true;
    for path in register.paths.drain(..) {
        let _ = fs::remove_file(path);
    }
}

/// The temporary files of this process.
struct Register {
    paths: Vec<PathBuf>,
    issued: u64,
    closed: bool,
}

static REGISTER: Mutex<Register> = Mutex::new(Register {
    paths: Vec::new(),
    issued: 0,
    closed: false,
});

fn register() -> MutexGuard<'static, Register> {
    REGISTER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the temporary files of writers that were killed. Where files cannot be locked, they stay.
fn remove_abandoned(folder: &Path) {
    let is_temporary = |name: &str| {
        let numbers =
            (name.strip_prefix('.')).and_then(|name| name.strip_suffix(".part")?.split_once('-'));
        numbers.is_some_and(|(process, count)| {
            process.parse::<u32>().is_ok() && count.parse::<u64>().is_ok()
        })
    };
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_str().is_some_and(is_temporary)
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && let Ok(file) = File::options().write(true).open(entry.path())
            && file.try_lock().is_ok()
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// A temporary file, removed on drop unless it has been renamed. It is locked for as long as its writer lives.
#[derive(Debug)]
struct Unfinished(
    PathBuf,
    #[expect(dead_code, reason = "it holds the lock")] File,
);

impl Unfinished {
    fn create(folder: &Path) -> io::Result<(Self, File)> {
        // The lock is held until the file is listed, so that an interrupt cannot miss it.
        let mut register = register();
        if register.closed {
            return Err(io::Error::other("interrupted"));
        }
        loop {
            register.issued += 1;
            let path = folder.join(format!(".{}-{}.part", std::process::id(), register.issued));
            match File::create_new(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                file => {
                    let file = file?;
                    // Another process may have taken it for abandoned just before the lock.
                    if matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock))
                        || !path.exists()
                    {
                        continue;
                    }
                    let lock = file
                        .try_clone()
                        .inspect_err(|_| drop(fs::remove_file(&path)))?;
                    register.paths.push(path.clone());
                    return Ok((Self(path, lock), file));
                }
            }
        }
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        let mut register = register();
        let _ = fs::remove_file(&self.0);
        register.paths.retain(|path| *path != self.0);
    }
}

//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

/// Creates or replaces the file at `path` with what `write` writes.
///
/// The data goes to a temporary file in the same folder, which takes the name once it is complete.
/// A replaced file keeps its permissions, and a symbolic link is followed. A device or a named
/// pipe is written to directly. The writer is not buffered: this module's writers buffer their own.
///
/// # Errors
/// Any error of `write` or of the file system. An older file at `path` is then as it was.
///
/// ```
/// use geospanner::io::write_file;
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("points.csv");
/// write_file(&path, |file| file.write_all(b"x,y\n0.5,2.0\n"))?;
/// assert_eq!(std::fs::read_to_string(&path)?, "x,y\n0.5,2.0\n");
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn write_file(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let path = path.as_ref();
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return write(&mut File::create(path)?);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    // Opened like any new file, so that it gets the usual permissions and not private ones.
    let create = |path: &Path| File::create_new(path);
    let mut file = tempfile::Builder::new().prefix(".geospanner-").make_in(folder, create)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    write(file.as_file_mut())?;
    file.as_file().sync_data()?;
    file.persist(&path)?;
    Ok(())
}

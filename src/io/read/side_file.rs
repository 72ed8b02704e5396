//! The files that make up one shapefile. They share a name, and their extensions come in either case.

use std::path::{Path, PathBuf};

/// The file beside `path` that has this `extension`, if there is one.
pub(super) fn side_file(path: &Path, extension: &str) -> Option<PathBuf> {
    let spellings = [extension.to_owned(), extension.to_uppercase()];
    spellings.map(|it| path.with_extension(it)).into_iter().find(|it| it.is_file())
}

/// The `.shp` that a side file belongs to. Any other path stands for itself.
pub(super) fn main_file(path: &Path) -> PathBuf {
    let extension = path.extension().unwrap_or_default();
    let is_side = ["shx", "dbf", "prj", "cpg"].iter().any(|it| extension.eq_ignore_ascii_case(it));
    is_side.then(|| side_file(path, "shp")).flatten().unwrap_or_else(|| path.to_owned())
}

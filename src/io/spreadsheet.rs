//! Text that a spreadsheet would compute. In CSV it is guarded by an apostrophe, which reading
//! removes.

/// Whether text starts like a formula, after any apostrophes of its own. A negative number shows as
/// it is.
pub(super) fn needs_guard(text: &str) -> bool {
    let is_size = |rest: &str| rest.parse::<u64>().is_ok() && !rest.starts_with('+');
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
        && !text.strip_prefix('-').is_some_and(is_size)
}

pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| needs_guard(text)).unwrap_or(cell)
}

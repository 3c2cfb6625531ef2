//! The group `fedv`.

pub(super) fn fedv(_: &mut super::Builder) -> crate::Result<()> {
    Ok(())
}

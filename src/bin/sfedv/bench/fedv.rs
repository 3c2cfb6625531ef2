//! The benchmark of `fedv`.

pub(super) fn run() -> crate::Outcome<super::Section> {
    Err("this benchmark is not built".into())
}

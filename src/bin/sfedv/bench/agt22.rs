//! The benchmark of `agt22`.

pub(super) fn run(_growth: bool) -> crate::Outcome<super::Section> {
    Err("this benchmark is not built".into())
}

//! What lies outside the subset is refused, each for its own reason. The vectors test the rest.

use crate::program::Program;

fn translate(source: &str, pinned: &str) -> Result<(), String> {
    let context = format!("\n// src/one_time/file.rs File\n{pinned}");
    let mut program = Program::read(&context, |_| Ok(source.into()))?;
    program
        .translate(|_| true)
        .map_err(|cause| cause.to_string())
}

fn assert_refused(source: &str, reason: &str) {
    let cause = translate(source, "").expect_err(source);
    assert!(
        cause.contains(&format!("refused: {reason}")),
        "{source}: {cause}"
    );
}

fn with_body(body: &str) -> String {
    format!(
        "fn may(n: usize) -> Result<usize> {{ Ok(n) }}
         fn ignores(u: impl Iterator<Item = usize>) {{}}
         fn f(s: &mut [usize], v: &[usize], n: usize, k: i64) -> Result<usize> {{ {body} }}"
    )
}

#[test]
fn the_frame_of_the_refused_bodies_is_accepted() {
    assert_eq!(
        translate(&with_body("s[0] = may(n)?; Ok(v[n])"), ""),
        Ok(())
    );
}

#[test]
fn bodies_outside_the_subset_are_refused() {
    for (body, reason) in [
        ("while n > 0 {} Ok(n)", "an expression"),
        ("for i in 0..n { break; } Ok(n)", "an expression"),
        (
            "for i in 0..n { s[i] = n; continue; } Ok(n)",
            "an expression",
        ),
        ("return Ok(n);", "an early return"),
        ("Ok(other!(n))", "a macro"),
        ("assert!(n > 0); Ok(n)", "a statement"),
        ("fn may() {} Ok(n)", "a statement"),
        ("Ok(other::may(n))", "a function"),
        ("Ok(v.iter().rev().sum())", "a method"),
        (
            "Ok(v.iter().collect::<Set<usize>>().len())",
            "a type argument",
        ),
        ("let t: Set<_> = v.iter().collect(); Ok(t.len())", "a type"),
        ("Ok((0..=n).len())", "a range"),
        ("Ok(n >> 1)", "an operator"),
        ("let m = k + k; Ok(n)", "an operator"),
        ("let m = 255; let l = m + m; Ok(n)", "an operator"),
        ("Ok(k as usize)", "a cast"),
        ("Ok(n + 1u8)", "a literal"),
        ("let LIMIT = n; Ok(n)", "a pattern"),
        (
            "match v.first() { Some(a) if n > 0 => Ok(n), _ => Ok(n) }",
            "a guard",
        ),
        ("#[cfg(any())] let n = n + n; Ok(n)", "an attribute"),
    ] {
        assert_refused(&with_body(body), reason);
    }
}

/// Each of these would have a translation that says something else than the Rust.
#[test]
fn what_would_be_misread_is_refused() {
    for (body, reason) in [
        ("let _unused = may(n); Ok(n)", "a Result that is kept"),
        ("may(n); Ok(n)", "a Result that is kept"),
        ("Ok((0..n).map(may).len())", "a Result that is kept"),
        ("Ok((0..n).flat_map(may).sum())", "a closure"),
        ("s[0] = n; may(n)", "an error after a write"),
        (
            "for i in 0..n { s[i] = may(i)?; } Ok(n)",
            "an error after a write",
        ),
        (
            "let mut m = n; let t = &mut m; *t = 0; Ok(m)",
            "an expression",
        ),
        (
            "let mut t = v.iter(); t.nth(0); Ok(t.len())",
            "an iterator that is kept",
        ),
        (
            "let mut m = n; let g = move || m; m = 0; Ok(g())",
            "an expression",
        ),
        (
            "let mut m = n; let t = v.iter().map(|a| { m += a; n }); Ok(m)",
            "an iterator that writes",
        ),
        (
            "let mut m = n; ignores(v.iter().map(|a| { m += a; n })); Ok(m)",
            "a writing as a source",
        ),
        (
            "let mut m = n; ignores(v.iter().map(move |a| { m += a; n })); Ok(m)",
            "a closure that writes",
        ),
        (
            "let mut m = n; v.iter().for_each(|a| m += a); Ok(m)",
            "a method",
        ),
    ] {
        assert_refused(&with_body(body), reason);
    }
}

#[test]
fn items_outside_the_subset_are_refused() {
    for (source, reason) in [
        ("use other::tag;", "an item"),
        (
            "impl Ring for Word { fn embed(value: i64) -> Self { Wrapping(0) } }",
            "an item",
        ),
        ("#[cfg(any())] fn f() {}", "an attribute"),
        ("#[cfg(any())] struct Pair { n: usize }", "an attribute"),
        ("unsafe fn f() {}", "a signature"),
        (
            "fn f<R: Ring>(z: R) -> R where R: Other { z }",
            "a signature",
        ),
        ("fn f(v: &mut Vec<usize>) {}", "a type"),
        ("fn f(x: f64) {}", "a type"),
        ("struct Pair(usize, usize);", "a field"),
        ("struct Vec<T> { z: T }", "a type that hides"),
        ("pub fn declassify() {}", "a function that hides"),
        ("fn f(n: usize) -> usize { f(n) }", "recursion"),
        (
            "struct A { n: usize } fn f(a: &A) -> bool { a == a }",
            "an operator",
        ),
        (
            "struct A { n: usize } fn f(a: &mut A) { let b = a; }",
            "a closure or a `&mut`",
        ),
    ] {
        assert_refused(source, reason);
    }
}

#[test]
fn the_whole_context_must_be_there() {
    let context = "use a::b; use c::d;";
    assert_eq!(translate(context, context), Ok(()));
    let cause = translate("use a::b;", context).unwrap_err();
    assert!(cause.contains("refused: a file without"), "{cause}");
}

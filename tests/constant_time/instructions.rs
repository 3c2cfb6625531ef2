//! `blst` has its field arithmetic twice, and chooses by asking the processor for ADX. Valgrind
//! runs those instructions but does not report them, so the choice is made here, each way in turn.

#[allow(unsafe_code)]
unsafe extern "C" {
    /// Bit 0 stands for ADX. It is set when the program loads, and read by every multiplication.
    static mut __blst_platform_cap: i32;
}

/// The choices that the real processor can run, with their names.
pub fn offered() -> Vec<(&'static str, bool)> {
    let features = std::fs::read_to_string("/proc/cpuinfo").unwrap();
    let has_adx = features.split_whitespace().any(|word| word == "adx");
    let mut choices = vec![("without ADX", false)];
    choices.extend(has_adx.then_some(("with ADX", true)));
    choices
}

#[allow(unsafe_code)]
pub fn choose(uses_adx: bool) {
    // SAFETY: the variable is a C `int`, and no other thread is inside `blst` between two checks.
    unsafe { __blst_platform_cap = uses_adx.into() };
}

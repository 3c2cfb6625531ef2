//! On x86-64, `blst` has its field arithmetic twice, and chooses by asking the processor for ADX.
//! Valgrind runs those instructions but does not report them, so the choice is made here.

#[allow(unsafe_code)]
unsafe extern "C" {
    /// Bit 0 stands for ADX. It is set when the program loads, and read by every multiplication.
    static mut __blst_platform_cap: i32;
}

/// Turns ADX on if it is wanted and the real processor has it. Says what holds from now on.
#[allow(unsafe_code)]
pub fn choose(wants_adx: bool) -> &'static str {
    if !cfg!(target_arch = "x86_64") {
        return "";
    }
    let features = std::fs::read_to_string("/proc/cpuinfo").unwrap();
    let uses_adx = wants_adx && features.split_whitespace().any(|word| word == "adx");
    // SAFETY: the variable is a C `int`, and no other thread is inside `blst` between two checks.
    unsafe { __blst_platform_cap = uses_adx.into() };
    if uses_adx {
        ", with ADX"
    } else {
        ", without ADX"
    }
}

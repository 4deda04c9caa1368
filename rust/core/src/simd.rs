//! Run-time choice of vector instructions, so that one wheel serves every processor.

use std::sync::LazyLock;

use pulp::{Arch, WithSimd};

/// `HITCHCOCK_SIMD=scalar` keeps to the baseline instructions, and `avx2` stops short of AVX-512.
static ARCH: LazyLock<Arch> = LazyLock::new(|| match std::env::var("HITCHCOCK_SIMD").as_deref() {
    Ok("scalar") => Arch::Scalar,
    #[cfg(target_arch = "x86_64")]
    Ok("avx2") => pulp::x86::V3::try_new().map_or(Arch::Scalar, Arch::V3),
    _ => Arch::new(),
});

/// Runs `job`, compiled for the widest vectors that this processor has.
///
/// Only inlined code is compiled so: mark the closure and what it calls `#[inline(always)]`.
/// The compiler neither fuses nor reorders float operations, so every level gives the same bits.
#[inline]
pub fn dispatch<R>(job: impl FnOnce() -> R) -> R {
    ARCH.dispatch(job)
}

/// As [`dispatch`], but short of AVX-512, whose lower clock would slow the scalar code round `job`.
#[inline]
pub fn dispatch_narrow<R>(job: impl FnOnce() -> R) -> R {
    match *ARCH {
        #[cfg(target_arch = "x86_64")]
        Arch::V4(wide) => (*wide).vectorize(job),
        #[cfg(target_arch = "x86_64")]
        Arch::V3(narrow) => narrow.vectorize(job),
        _ => job(),
    }
}

/// Runs a job that is written in explicit vector operations.
#[inline]
pub fn run<Job: WithSimd>(job: Job) -> Job::Output {
    ARCH.dispatch(job)
}

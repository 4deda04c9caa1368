//! Allocation that fails with an error, where Rust's own would abort the interpreter.
//!
//! Use it for whatever may be much larger than the input that the caller already holds.

use crate::control::Stop;

pub fn with_capacity<T>(capacity: usize) -> Result<Vec<T>, Stop> {
    let mut vector = Vec::new();
    vector.try_reserve_exact(capacity)?;
    Ok(vector)
}

/// Asks for as much memory as many small allocations are about to take, and gives it back untouched.
pub fn afford<T>(count: usize) -> Result<(), Stop> {
    std::hint::black_box(with_capacity::<T>(count)?);
    Ok(())
}

pub fn filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>, Stop> {
    let mut vector = with_capacity(len)?;
    vector.resize(len, value);
    Ok(vector)
}

pub fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, Stop> {
    let mut vector = with_capacity(items.len())?;
    vector.extend(items);
    Ok(vector)
}

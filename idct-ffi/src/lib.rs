//! The C ABI of `libidct`.

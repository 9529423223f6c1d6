//! Vector operations that kernels share.

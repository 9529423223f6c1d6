//! The 512-bit kernel, on the real instructions.

mod instructions;
mod kernel;

entry_points!(kernel, "avx512f,avx512bw,avx512dq,avx512vl,avx512vnni");

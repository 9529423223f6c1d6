//! Four lanes, on the real instructions.

mod instructions;
mod zmm;

entry_points!(zmm::Zmm, "avx512f,avx512bw,avx512vnni");

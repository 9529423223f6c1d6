//! Four lanes, on the real instructions.

mod zmm;

use core::arch::x86_64 as instructions;

entry_points!(zmm::Zmm, "avx512f,avx512bw,avx512vnni");

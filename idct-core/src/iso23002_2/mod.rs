//! The fixed-point IDCT of ISO/IEC 23002-2.

pub(crate) fn kernels(_: crate::cpu::Supported) -> crate::Kernels {
    todo!()
}

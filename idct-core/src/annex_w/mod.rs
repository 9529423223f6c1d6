//! The IDCT of H.263 Annex W.

pub(crate) fn draft_kernels(_: crate::cpu::Supported) -> crate::Kernels {
    todo!()
}

pub(crate) fn published_kernels(_: crate::cpu::Supported) -> crate::Kernels {
    todo!()
}

/* Lists Intel IPP's 8x8 transforms for AVX2 and for AVX-512, so that no dispatch stands in front. */
typedef void Function(void);

#define FUNCTIONS(cpu)                                                                             \
    cpu##_ippiDCT8x8Inv_16s_C1I, cpu##_ippiDCT8x8Inv_16s8u_C1R,                                    \
        cpu##_ippiDCT8x8InvLSClip_16s8u_C1R, cpu##_ippiDCT8x8Fwd_16s_C1I,                          \
        cpu##_ippiDCT8x8FwdLS_8u16s_C1R

Function FUNCTIONS(l9), FUNCTIONS(k0);

Function *const avx2[] = {FUNCTIONS(l9)};
Function *const avx512[] = {FUNCTIONS(k0)};

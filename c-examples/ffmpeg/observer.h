/*
 * Watches the blocks that FFmpeg's codecs transform, for the log and for LIBIDCT_CAPTURE. When
 * neither is wanted, a table is left as it is, and the codec calls its kernels directly.
 */
#ifndef LIBIDCT_OBSERVER_H
#define LIBIDCT_OBSERVER_H

#include "libavcodec/avcodec.h"
#include "libavcodec/fdctdsp.h"
#include "libavcodec/idctdsp.h"
#include "libavcodec/proresdsp.h"

/* `name` is that of libidct's kernels in the table, or NULL if they are FFmpeg's own. */
void libidct_observe(IDCTDSPContext *dsp, const char *name);
void libidct_observe_prores(ProresDSPContext *dsp, const char *name);
void libidct_observe_forward(FDCTDSPContext *dsp, const char *name);

#endif

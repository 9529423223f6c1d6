# Read after FFmpeg's own Makefile, this links ffmpeg's objects once more, with the hook.

ifneq ($(CONFIG_SHARED)$(filter -flto%,$(CFLAGS)),)
$(error the linker cannot redirect calls under --enable-shared or --enable-lto: configure without)
endif

IDCT_WRAPPED = ff_idctdsp_init ff_proresdsp_init avcodec_open2 avformat_find_stream_info

ffmpeg-libidct: $(OBJS-ffmpeg) $(FF_DEP_LIBS) FORCE
	$(CC) $(CPPFLAGS) $(CFLAGS) $(IDCT_CFLAGS) -c -o libidct_hook.o "$(IDCT_EXAMPLE)/libidct_hook.c"
	$(CC) $(CPPFLAGS) $(CFLAGS) $(IDCT_CFLAGS) -c -o libidct_observer.o "$(IDCT_EXAMPLE)/observer.c"
	$(LD) $(LDFLAGS) $(LDFLAGS-ffmpeg) $(LDEXEFLAGS) $(IDCT_WRAPPED:%=-Wl,--wrap=%) -pthread -o $@ \
		$(OBJS-ffmpeg) libidct_hook.o libidct_observer.o \
		$(FF_EXTRALIBS) $(EXTRALIBS-ffmpeg) $(IDCT_LIBS)

.PHONY: FORCE

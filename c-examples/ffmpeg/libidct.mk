# Read after FFmpeg's own Makefile, this links FFmpeg's objects once more, with the hook.

ifneq ($(filter -flto%,$(CFLAGS)),)
$(error the linker cannot redirect calls under --enable-lto: configure without it)
endif
ifeq ($(CONFIG_FFMPEG)$(CONFIG_SHARED),)
$(error this configuration has neither the program ffmpeg nor a shared libavcodec)
endif

IDCT_SOURCES = libidct_hook observer prefetch $(if $(CONFIG_DNXHD_ENCODER),dnxhr_quantiser)
IDCT_CALLS = ff_idctdsp_init ff_proresdsp_init ff_fdctdsp_init $(if $(CONFIG_DNXHD_ENCODER),ff_get_encode_buffer)
IDCT_WRAP = $(patsubst %,-Wl$(IDCT_COMMA)--wrap=%,$(IDCT_CALLS) $(1))
IDCT_COMMA = ,
IDCT_CAPTURE_CALLS = avcodec_open2 avformat_find_stream_info avcodec_send_frame \
	avcodec_receive_frame avcodec_receive_frame_flags
IDCT_AVCODEC = libavcodec$(BUILDSUF).so.$(libavcodec_VERSION_MAJOR)

# $(call IDCT_COMPILE,SOURCES,IN_LIBRARY,OBJECT)
IDCT_COMPILE = $(CC) $(CPPFLAGS) $(CFLAGS) $(IDCT_CFLAGS) -DLIBIDCT_IN_LIBRARY=$(2) -r -nostdlib \
	-o $(3) $(patsubst %,"$(IDCT_EXAMPLE)/%.c",$(1))

with-libidct: $(if $(CONFIG_FFMPEG),ffmpeg ffmpeg-libidct) $(if $(CONFIG_SHARED),libidct/$(IDCT_AVCODEC))

# Calls inside a shared library cannot be redirected from outside, so this takes the archives.
ffmpeg-libidct: $(OBJS-ffmpeg) $(FF_STATIC_DEP_LIBS) FORCE
	$(call IDCT_COMPILE,$(IDCT_SOURCES) capture,0,libidct_program.o)
	$(LD) $(LDFLAGS) $(LDFLAGS-ffmpeg) $(LDEXEFLAGS) -pthread -o $@ \
		$(call IDCT_WRAP,$(IDCT_CAPTURE_CALLS)) $(OBJS-ffmpeg) libidct_program.o \
		$(FF_STATIC_DEP_LIBS) $(filter-out $(ALLFFLIBS:%=-l%$(BUILDSUF)),$(FF_EXTRALIBS)) \
		$(EXTRALIBS-ffmpeg) $(IDCT_LIBS)

# FFmpeg's own rule links it, so it has the stock library's soname, exports and symbol versions.
libidct/$(IDCT_AVCODEC): libavcodec/$(IDCT_AVCODEC) FORCE
	mkdir -p libidct
	$(call IDCT_COMPILE,$(IDCT_SOURCES),1,libidct_library.o)
	$(MAKE) --assume-new=libavcodec/libavcodec.ver $< LD_O='-o $@' \
		LDSOFLAGS='$(subst $$,$$$$,$(subst ','\'',$(LDSOFLAGS))) $(IDCT_WRAP) libidct_library.o $(IDCT_LIBS)'

.PHONY: with-libidct FORCE

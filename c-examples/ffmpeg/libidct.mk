# Read after FFmpeg's own Makefile, this links ffmpeg's objects once more, with the hook.

ifneq ($(CONFIG_SHARED)$(filter -flto%,$(CFLAGS)),)
$(error the linker cannot redirect calls under --enable-shared or --enable-lto: configure without)
endif

ffmpeg-libidct: $(OBJS-ffmpeg) $(FF_DEP_LIBS) FORCE
	$(CC) $(CPPFLAGS) $(CFLAGS) $(IDCT_CFLAGS) -c -o libidct_hook.o "$(IDCT_HOOK)"
	$(LD) $(LDFLAGS) $(LDFLAGS-ffmpeg) $(LDEXEFLAGS) -Wl,--wrap=ff_idctdsp_init -o $@ \
		$(OBJS-ffmpeg) libidct_hook.o $(FF_EXTRALIBS) $(EXTRALIBS-ffmpeg) $(IDCT_LIBS)

.PHONY: FORCE

# shellcheck shell=bash
# The shared libavcodec stands in for the stock one, under a program that knows nothing of libidct.

with_stand_in() {
    LD_LIBRARY_PATH=$TREE/libidct:$TREE_LIBRARIES "$TREE/ffmpeg" "$@"
}

interface() {
    objdump -p "$1" | grep SONAME
    nm --dynamic --defined-only --just-symbols "$1"
}

stand_in=$(echo "$TREE"/libidct/libavcodec.so.*)
diff <(interface "$TREE/libavcodec/${stand_in##*/}") <(interface "$stand_in")
nm --dynamic --undefined-only --just-symbols "$stand_in" >imports.txt
grep -q av_log imports.txt || fail "nm lists no imports"
if grep -i 'exit\|idct' imports.txt; then fail "the library can end its program, or needs libidct.so"; fi
if objdump -p "$HOOKED" | grep 'NEEDED.*libav'; then fail "ffmpeg-libidct needs shared libraries"; fi

(
    # shellcheck disable=SC2034 # the functions of common.sh read it
    HOOKED=with_stand_in
    expect_stock_frames_of_streams
    encode carphone shared.avi mpeg2video -q:v 4 -bf 2 -frames:v 12
    expect_stock_frames ffmpeg-simple shared.avi -threads 3
    LIBIDCT=fast expect_kernel fast shared.avi

    LIBIDCT=quick expect_stock_frames ffmpeg-simple shared.avi
    grep -q "LIBIDCT=quick is none of .* Using same" verbose.log || fail "an unknown mode gave no error"
    LIBIDCT_CAPTURE=missing/blocks.bin expect_stock_frames ffmpeg-simple shared.avi

    same_file ffmpeg-forward10 harsh yuv422p10 prores_ks
    same_file ffmpeg-forward10-quantise harsh yuv422p10 dnxhd -profile:v dnxhr_hqx
)
echo "shared: the stock program gives the same frames and files with the stand-in"

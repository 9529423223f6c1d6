# shellcheck shell=bash
# `fast` and `ideal` are closer to FFmpeg's floating-point IDCT than its default is.

# closer_than_default CLIP CODEC [OPTION...]
closer_than_default() {
    local algorithm default_squares default_psnr intra_peak
    encode "$1" stream.avi "${@:2}"
    decode "$STOCK" stream.avi faani.yuv -idct faani
    decode "$STOCK" stream.avi faani-intra.yuv -idct faani -skip_frame nokey
    decode "$STOCK" stream.avi default.yuv
    compare default.yuv faani.yuv
    default_squares=$SQUARES default_psnr=$PSNR

    for algorithm in ideal fast; do
        LIBIDCT=$algorithm decode "$HOOKED" stream.avi ours.yuv -skip_frame nokey
        compare ours.yuv faani-intra.yuv
        intra_peak=$PEAK
        LIBIDCT=$algorithm decode "$HOOKED" stream.avi ours.yuv
        compare ours.yuv faani.yuv
        echo "$*: $algorithm: intra peak $intra_peak, PSNR to faani $PSNR dB (default: $default_psnr)"
        ((intra_peak <= 1)) || fail "an intra picture is more than 1 from faani"
        ((SQUARES <= default_squares)) || fail "the clip is further from faani than FFmpeg's default"
        if cmp -s ours.yuv default.yuv; then fail "FFmpeg's own IDCT was used"; fi
    done
}

closer_than_default bunny mpeg2video -b:v 20M -bf 2 -frames:v 48
closer_than_default bunny mpeg4 -q:v 4 -frames:v 48
closer_than_default bunny h263 -q:v 4 -s 704x576 -frames:v 48
closer_than_default bunny mjpeg -q:v 2 -frames:v 12
closer_than_default carphone mjpeg -q:v 8
closer_than_default carphone h263 -q:v 8 -g 132
closer_than_default carphone mpeg4 -q:v 3 -g 60 -bf 2 -mpeg_quant 1
closer_than_default carphone mpeg2video -q:v 6 -flags +ildct+ilme -alternate_scan 1

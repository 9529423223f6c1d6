# shellcheck shell=bash
# Which kernel each mode gives to each decoder, and what the build and the hook refuse.

encode carphone mpeg2.avi mpeg2video -q:v 4 -frames:v 6
encode carphone xvid.mp4 libxvid -q:v 4 -mpeg_quant 1 -frames:v 6
encode carphone msmpeg4.avi msmpeg4 -q:v 4 -frames:v 6
encode carphone h263.avi h263 -q:v 4 -frames:v 6
encode carphone prores.mov prores -profile:v 4 -pix_fmt yuv444p10 -frames:v 2
encode carphone dnxhr.mov dnxhd -profile:v dnxhr_hqx -s 352x288 -pix_fmt yuv422p10 -frames:v 2

expect_stock_frames ffmpeg-simple mpeg2.avi
for mode in fast ideal annex-w annex-w-published iso23002-2 tdc1010; do
    export LIBIDCT=$mode
    expect_kernel "$mode" h263.avi
    expect_kernel "$mode" mpeg2.avi
    expect_stock_frames ffmpeg-simple h263.avi -flags +bitexact
    expect_stock_frames ffmpeg-simple msmpeg4.avi
    expect_stock_frames ffmpeg-simple10 dnxhr.mov
    expect_stock_frames ffmpeg-prores12 prores.mov
    expect_stock_frames none xvid.mp4
    expect_stock_frames none h263.avi -idct simple
done
for mode in fast same; do
    export LIBIDCT=$mode
    expect_stock_frames none mpeg2.avi -lowres 1
    expect_stock_frames none mpeg2.avi -idct faani
    expect_stock_frames ffmpeg-simple mpeg2.avi -idct simple -flags +bitexact
done
unset LIBIDCT

stream=$(real_stream dnxhr-12bit.mov)
LIBIDCT=fast expect_kernel ffmpeg-simple12 "$stream"
checksums "$STOCK" "$stream" -idct simple | cmp - logged.crc

# No mode turns a JPEG's white to black, as Annex W would.
encode harsh white.avi mjpeg -q:v 12 -vf scale=in_range=pc:out_range=pc -frames:v 1
decode "$STOCK" white.avi faani.yuv -idct faani
for mode in same fast ideal annex-w annex-w-published iso23002-2 tdc1010; do
    LIBIDCT=$mode decode "$HOOKED" white.avi ours.yuv
    compare ours.yuv faani.yuv
    ((PEAK <= 1)) || fail "LIBIDCT=$mode: a JPEG is $PEAK from faani"
done
LIBIDCT=annex-w expect_stock_frames ffmpeg-simple white.avi
LIBIDCT=fast expect_kernel fast white.avi

for stream in mpeg2.avi prores.mov; do
    LIBIDCT=quick expect_failure "LIBIDCT=quick is none of" decode "$HOOKED" "$stream" ours.yuv
done
expect_failure "is not FFmpeg's source tree" c-examples/ffmpeg/build.sh "$PWD"
expect_failure usage: c-examples/ffmpeg/build.sh --default=quick "$TREE"
MAKEFLAGS=ECFLAGS=-flto expect_failure "cannot redirect calls" c-examples/ffmpeg/build.sh "$TREE"

build_ffmpeg --default=fast
expect_kernel fast mpeg2.avi
LIBIDCT=same expect_stock_frames ffmpeg-simple mpeg2.avi
build_ffmpeg

ROUNDS=2 quietly c-examples/ffmpeg/bench.sh "$TREE" mpeg2.avi
ROUNDS=1 expect_failure "No such file" c-examples/ffmpeg/bench.sh "$TREE" missing.avi
echo "modes: each decoder gets the kernel that it should"

# shellcheck shell=bash
# What the parts of .ci/checks/decoders share. Each works in the check's own folder.
# shellcheck disable=SC2034,SC2154 # the parts read the variables, and support/common.sh sets checkout

unset LIBIDCT LIBIDCT_CAPTURE LIBIDCT_VERBOSE
STOCK=stock_ffmpeg

# use_tree FOLDER OPTION...: the FFmpeg that the functions below build and run, and its components
use_tree() {
    TREE=$INPUTS/$1
    HOOKED=$TREE/ffmpeg-libidct
    TREE_LIBRARIES=$TREE/libavcodec:$TREE/libavfilter:$TREE/libavformat:$TREE/libavutil
    COMPONENTS=("${@:2}")
}
use_tree ffmpeg-current \
    --enable-decoder=mpeg1video,mpeg2video,mpeg4,h261,h263,msmpeg4v3,wmv2,mjpeg,dvvideo,dnxhd,prores \
    --enable-demuxer=m4v,mpegvideo,mpegps,image2 --enable-parser=mpegvideo \
    --enable-encoder=prores,prores_aw,prores_ks,dnxhd

# The tree is shared, so that one compilation serves both the program and the library.
stock_ffmpeg() {
    LD_LIBRARY_PATH=$TREE_LIBRARIES "$TREE/ffmpeg" "$@"
}

# Takes options of build.sh. The tree is configured again only if its options here have changed.
# FFmpeg compiles much sooner with -Og, and the hook keeps the -O3 that users give it.
build_ffmpeg() {
    local stamp=$TREE/configured-with options=(
        --enable-shared --disable-everything --disable-autodetect --disable-doc --disable-debug
        --disable-avdevice --disable-swresample --disable-swscale --disable-ffprobe --disable-network
        --optflags=-Og --enable-decoder=rawvideo "--enable-encoder=rawvideo,wrapped_avframe"
        "--enable-demuxer=avi,mov,rawvideo" --enable-parser=mpeg4video
        "--enable-muxer=rawvideo,null,framecrc" "--enable-protocol=file,pipe" "${COMPONENTS[@]}")
    local wanted=${options[*]}
    if [[ -f $stamp && $(<"$stamp") == "$wanted" ]]; then options=(); fi
    IDCT_CFLAGS='-O3 -Werror' quietly env -u CFLAGS c-examples/ffmpeg/build.sh "$@" "$TREE" "${options[@]}"
    echo "$wanted" >"$stamp"
}

# Prints the path of a stream that another project's encoder made. These are not ours to ship.
real_stream() {
    local path=$checkout/../shared/streams/$1
    [[ -e $path ]] || fail "the real streams cannot be checked, as $path is missing"
    echo "$path"
}

# Black and white at full range, as noise, rings and specks: the largest samples of a sound stream.
harsh_clip() {
    local noise='gt(random(1),0.5)' rings='gt(sin((X+3*N)*X/300)*sin(Y*X/500),-0.3)'
    local specks='gt(random(1),0.03)'
    ffmpeg -nostdin -v error -filter_threads 1 -f lavfi -i nullsrc=s=352x288,format=yuv444p10 -vf \
        "geq=lum='1023*if(lt(Y,96),$noise,if(lt(Y,192),$rings,$specks))':cb='1023*gt(sin((X+N)/7)*sin(Y/5),0)':cr='1023*gt(mod(X+Y+N,23),2)'" \
        -frames:v 6 -c:v ffv1 -f nut -y harsh.clip
}
harsh_clip
ln -s "$INPUTS/bigbuckbunny.mp4" bunny.clip
ln -s "$INPUTS/carphone_pristine.mp4" carphone.clip

# encode CLIP STREAM CODEC [OPTION...], with Debian's FFmpeg
encode() {
    ffmpeg -nostdin -v error -i "$1.clip" -an -threads 1 -c:v "${@:3}" -y "$2"
}

# decode PROGRAM STREAM OUTPUT [OPTION...]
decode() {
    "$1" -nostdin -v error -xerror "${@:4}" -i "$2" -an -fps_mode passthrough -f rawvideo -y "$3"
}

# checksums PROGRAM STREAM [OPTION...]
checksums() {
    "$1" -nostdin -v fatal -xerror "${@:3}" -i "$2" -an -fps_mode passthrough -f framecrc - | grep -v '^#'
}

# expect_kernel KERNEL STREAM [OPTION...]: the kernel of libidct that transforms its blocks, or none
expect_kernel() {
    local used
    checksums "$HOOKED" "${@:2}" -v verbose >logged.crc 2>verbose.log || fail "no frames: ${*:2}"
    used=$(sed -n "s/.*Using libidct's \(.*\) IDCT/\1/p" verbose.log)
    expect "LIBIDCT=${LIBIDCT:-} ${*:2}" "${used:-none}" "$1"
}

# Takes the arguments of expect_kernel. The log puts stand-ins before the kernels, so the frames
# are compared both with it and without.
expect_stock_frames() {
    checksums "$STOCK" "${@:2}" >stock.crc || fail "no frames: ${*:2}"
    checksums "$HOOKED" "${@:2}" >ours.crc
    expect_kernel "$@"
    cmp -s ours.crc stock.crc || fail "LIBIDCT=${LIBIDCT:-} ${*:2}: the frames differ from FFmpeg's"
    cmp -s logged.crc stock.crc || fail "LIBIDCT=${LIBIDCT:-} ${*:2}: the log changes the frames"
}

# expect_stock_frames_of_real KERNEL NAME [OPTION...]
expect_stock_frames_of_real() {
    local stream
    stream=$(real_stream "$2")
    expect_stock_frames "$1" "$stream" "${@:3}"
}

# Each of the streams of other encoders gives the stock frames, from the right kernel.
expect_stock_frames_of_streams() {
    local name
    for name in sony-ct3.m2v tcela-6.m2v matrixbench.mpg dnxhd-8bit.mov; do
        expect_stock_frames_of_real ffmpeg-simple "$name"
    done
    expect_stock_frames_of_real none packed_bframes.avi
    expect_stock_frames_of_real ffmpeg-prores10 prores-422-hq.mov
    expect_stock_frames_of_real ffmpeg-prores12 prores-4444.mov
    for name in 12bpp.jpg dnxhr-12bit.mov; do
        # FFmpeg's default here is assembly with other bits than its C.
        expect_stock_frames_of_real none "$name"
        expect_stock_frames_of_real ffmpeg-simple12 "$name" -idct simple
    done
}

# FFmpeg changes its IDCT once user data names Xvid.
expect_stock_frames_of_xvid() {
    local threads
    # Here the matrices come before the change, and are not sent again.
    encode carphone xvid.mp4 libxvid -q:v 5 -mpeg_quant 1 -frames:v 6
    # Here the change comes in the middle.
    encode carphone first.m4v mpeg4 -q:v 5 -mpeg_quant 1 -frames:v 6 -flags +bitexact -f m4v
    encode carphone second.m4v libxvid -q:v 5 -mpeg_quant 1 -frames:v 6 -f m4v
    cat first.m4v second.m4v >switching.m4v
    for threads in 1 3; do
        expect_stock_frames none xvid.mp4 -threads "$threads"
        expect_stock_frames ffmpeg-simple switching.m4v -threads "$threads"
    done
}

# However far the decoder has run ahead, a capture ends with the last frame of the output.
expect_capture_of_first_frames() {
    encode carphone long.avi mpeg4 -q:v 4 -g 1
    LIBIDCT_CAPTURE=whole.bin decode "$HOOKED" long.avi ours.yuv
    expect "the bytes captured from 120 frames" "$(stat -c %s whole.bin)" $((120 * 99 * 6 * 128))
    for _ in {1..5}; do
        LIBIDCT_CAPTURE=first.bin "$HOOKED" -nostdin -v error -i long.avi -frames:v 7 -f null -
        head -c $((7 * 99 * 6 * 128)) whole.bin | cmp - first.bin || fail "a capture is not of 7 frames"
    done
}

# same_file KERNEL CLIP PIXEL_FORMAT CODEC [OPTION...]: both programs encode the same bytes
same_file() {
    local size=${SIZE:-352x288}
    local used input=$2.$size.$3 options
    [[ -f $input ]] || encode "$2" "$input" rawvideo -s "$size" -pix_fmt "$3" -frames:v 3 -f rawvideo
    options=(-nostdin -f rawvideo -s "$size" -pix_fmt "$3" -i "$input" -c:v "${@:4}" -f rawvideo -y)
    "$STOCK" -v error "${options[@]}" stock.packets
    "$HOOKED" -v error "${options[@]}" ours.packets
    "$HOOKED" -v verbose "${options[@]}" logged.packets 2>verbose.log
    used=$(sed -n "s/.*Using libidct's \(.*\) DCT/\1/p" verbose.log)
    expect "the forward DCT of ${*:2}" "${used:-none}" "$1"
    cmp stock.packets ours.packets || fail "${*:2}: the file differs from FFmpeg's"
    cmp stock.packets logged.packets || fail "${*:2}: the log changes the file"
}

# Sets PEAK, SQUARES and PSNR.
compare() {
    local figures
    figures=$(./difference "$1" "$2")
    read -r PEAK SQUARES PSNR <<<"$figures"
}

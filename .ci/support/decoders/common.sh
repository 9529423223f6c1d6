# shellcheck shell=bash
# What the parts of .ci/checks/decoders share. Each works in the check's own folder.
# shellcheck disable=SC2034 # the parts read the variables

TREE=$INPUTS/ffmpeg
STOCK=stock_ffmpeg
HOOKED=$TREE/ffmpeg-libidct
TREE_LIBRARIES=$TREE/libavcodec:$TREE/libavfilter:$TREE/libavformat:$TREE/libavutil
unset LIBIDCT LIBIDCT_CAPTURE LIBIDCT_VERBOSE

# The tree is shared, so that one compilation serves both the program and the library.
stock_ffmpeg() {
    LD_LIBRARY_PATH=$TREE_LIBRARIES "$TREE/ffmpeg" "$@"
}

# Takes options of build.sh. The tree is configured again only if its options here have changed.
build_ffmpeg() {
    local stamp=$TREE/configured-with options=(
        --enable-shared --disable-everything --disable-autodetect --disable-doc --disable-debug
        --disable-avdevice --disable-swresample --disable-swscale --disable-ffprobe
        "--enable-decoder=mpeg1video,mpeg2video,mpeg4,h261,h263,msmpeg4v3,wmv2"
        "--enable-decoder=mjpeg,dvvideo,dnxhd,prores,rawvideo"
        "--enable-demuxer=avi,mov,m4v,mpegvideo,mpegps,image2,rawvideo" "--enable-parser=mpegvideo,mpeg4video"
        "--enable-demuxer=dv,mpegts" # Debian's libavdevice calls these.
        "--enable-encoder=rawvideo,wrapped_avframe,prores,prores_aw,prores_ks,dnxhd"
        "--enable-muxer=rawvideo,null,framecrc,mov" "--enable-protocol=file,pipe")
    local wanted=${options[*]}
    if [[ -f $stamp && $(<"$stamp") == "$wanted" ]]; then options=(); fi
    IDCT_CFLAGS=-Werror quietly env -u CFLAGS c-examples/ffmpeg/build.sh "$@" "$TREE" "${options[@]}"
    echo "$wanted" >"$stamp"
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

# Each of the streams of other encoders gives the stock frames, from the right kernel.
expect_stock_frames_of_streams() {
    local stream kernel
    [[ -d $STREAMS ]] || return 0
    for stream in "$STREAMS"/*.* "$@"; do
        case ${stream##*/} in
        README.md) continue ;;
        packed_bframes.avi) kernel=none ;;
        prores-422-hq.mov) kernel=ffmpeg-prores10 ;;
        prores-4444.mov) kernel=ffmpeg-prores12 ;;
        12bpp.jpg | dnxhr-12bit.mov)
            # FFmpeg's default here is assembly with other bits than its C.
            expect_stock_frames ffmpeg-simple12 "$stream" -idct simple
            kernel=none
            ;;
        *) kernel=ffmpeg-simple ;;
        esac
        expect_stock_frames "$kernel" "$stream"
    done
}

# same_file KERNEL CLIP PIXEL_FORMAT CODEC [OPTION...]: both programs encode the same bytes
same_file() {
    local used input=$2.$3 options
    [[ -f $input ]] || encode "$2" "$input" rawvideo -s 352x288 -pix_fmt "$3" -frames:v 3 -f rawvideo
    options=(-nostdin -f rawvideo -s 352x288 -pix_fmt "$3" -i "$input" -c:v "${@:4}" -y)
    "$STOCK" -v error "${options[@]}" stock.mov
    "$HOOKED" -v error "${options[@]}" ours.mov
    "$HOOKED" -v verbose "${options[@]}" logged.mov 2>verbose.log
    used=$(sed -n "s/.*Using libidct's \(.*\) DCT/\1/p" verbose.log)
    expect "the forward DCT of ${*:2}" "${used:-none}" "$1"
    cmp stock.mov ours.mov || fail "${*:2}: the file differs from FFmpeg's"
    cmp stock.mov logged.mov || fail "${*:2}: the log changes the file"
}

# Sets PEAK, SQUARES and PSNR.
compare() {
    local figures
    figures=$(./difference "$1" "$2")
    read -r PEAK SQUARES PSNR <<<"$figures"
}

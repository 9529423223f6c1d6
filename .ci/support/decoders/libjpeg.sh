# shellcheck shell=bash
# The libjpeg hook in unchanged programs, with Debian's libjpeg-turbo 2 and conda-forge's 3.
# shellcheck disable=SC2154 # support/common.sh sets prefix

ffmpeg -nostdin -v error -ss 2 -i bunny.clip -frames:v 1 -vf crop=1277:715 -y bunny.ppm
ffmpeg -nostdin -v error -i harsh.clip -frames:v 1 -vf scale=in_range=pc -pix_fmt rgb24 -y harsh.ppm

# build_counting_hook LIBRARY [OPTION...]
build_counting_hook() {
    c99_strict -shared -fPIC -o "$@" c-examples/libjpeg/libidct_hook.c \
        "$SUPPORT/decoders/count_calls.c" "$prefix/lib/libidct.a" -Wl,--exclude-libs,ALL \
        -Wl,--wrap=idct_libjpeg_islow_put_rows,--wrap=idct_libjpeg_islow_forward_rows
}

# same_bytes COMMAND...: $HOOK changes none of its output. Sets BLOCKS to how many the twins took.
same_bytes() {
    "$@" >stock.out 2>errors.log || fail "$*: $(<errors.log)"
    LD_PRELOAD=$HOOK "$@" >ours.out 2>errors.log || fail "with the hook, $*: $(<errors.log)"
    cmp stock.out ours.out || fail "the hook changes the output of $*"
    BLOCKS=$(sed -n 's/ blocks$//p' errors.log)
}

expect_twin() {
    same_bytes "$@"
    ((BLOCKS > 0)) || fail "the twin did not run in $*"
}

# expect_twin_blocks BLOCKS COMMAND...
expect_twin_blocks() {
    same_bytes "${@:2}"
    expect "the twins' blocks in ${*:2}" "$BLOCKS" "$1"
}

# The harsh picture's blocks in a component that is not subsampled.
LUMA=$((44 * 36))

check_same() {
    local picture settings options
    for picture in bunny harsh; do
        for settings in "-quality 31" "-quality 100 -sample 1x1" "-progressive" "-arithmetic" \
            "-arithmetic -progressive -sample 2x1" "-restart 3B -sample 1x2" "-sample 4x2" "-rgb" \
            "-optimize -smooth 20" "-grayscale -quality 50"; do
            read -ra options <<<"$settings"
            expect_twin cjpeg "${options[@]}" "$picture.ppm"
            cp stock.out picture.jpg
            expect_twin djpeg picture.jpg
        done
    done
    expect "the blocks of a grey picture" "$BLOCKS" "$LUMA"

    # Coarse quantisers can overflow libjpeg's IDCT, and those above 8191 are beyond the encoder's twin.
    for settings in 1 5 20; do
        expect_twin_blocks $((LUMA * 3 / 2)) cjpeg -quality "$settings" harsh.ppm
        cp stock.out coarse.jpg
        expect_twin_blocks 0 djpeg coarse.jpg
    done
    printf '8193 %.0s' {1..64} >coarse.txt
    expect_twin_blocks 0 cjpeg -qtables coarse.txt harsh.ppm

    cjpeg -sample 2x2 harsh.ppm >picture.jpg
    # At half the size, the chroma needs no upsampling and stays 8x8.
    expect_twin_blocks $((LUMA / 2)) djpeg -scale 1/2 picture.jpg
    for settings in 1/8 7/8 2/1; do
        expect_twin_blocks 0 djpeg -scale "$settings" picture.jpg
    done
    for settings in fast float; do
        expect_twin_blocks 0 cjpeg -dct "$settings" harsh.ppm
        expect_twin_blocks 0 djpeg -dct "$settings" picture.jpg
    done
    expect_twin djpeg -crop 100x90+50+40 picture.jpg
    expect_twin djpeg -nosmooth -skip 20,100 picture.jpg
    same_bytes djpeg -colors 64 picture.jpg
    cjpeg -progressive -sample 1x1 -quality 90 harsh.ppm >progressive.jpg
    expect_twin_blocks $((10 * 3 * LUMA)) ./show_scans progressive.jpg

    [[ -d $STREAMS ]] || return 0
    for picture in "$STREAMS"/jpegsuite/*.jpg; do
        expect_twin djpeg "$picture"
    done
}

check_accuracy() {
    local settings options
    for settings in "-quality 75" "-quality 100 -sample 1x1" "-quality 20 -baseline -progressive" \
        "-quality 90 -grayscale"; do
        read -ra options <<<"$settings"
        cjpeg "${options[@]}" bunny.ppm >picture.jpg
        ./decode_jpeg --ycc <picture.jpg >ours.pnm
        ./decode_jpeg --ycc --float <picture.jpg >float.pnm
        compare ours.pnm float.pnm
        echo "libjpeg $settings: peak $PEAK, PSNR to its float IDCT $PSNR dB"
        ((PEAK <= 1)) || fail "a sample is more than 1 from libjpeg's float IDCT"

        ./decode_jpeg <picture.jpg >ours.pnm
        djpeg picture.jpg >default.pnm
        compare ours.pnm default.pnm
        ((SQUARES > 0)) || fail "libjpeg's own IDCT was used"
        # Samples within 1 of a common value are 2 apart, and blue is Y + 1.772 Cb.
        ((PEAK <= 6)) || fail "the picture differs from djpeg's by $PEAK"
    done
}

# Uses the libjpeg that pkg-config finds, and the programs on PATH. Takes a name for the hook.
check_libjpeg() {
    local libraries headers scale
    read -ra headers <<<"$(pkg-config --cflags idct libjpeg)"
    read -ra libraries <<<"$(pkg-config --libs idct libjpeg)"
    libraries+=("-Wl,-rpath,$(pkg-config --variable=libdir libjpeg)")
    HOOK=$PWD/$1
    build_counting_hook "$HOOK" "${headers[@]}"
    c99_strict "${headers[@]}" "$SUPPORT/decoders/show_scans.c" "${libraries[@]}" -o show_scans
    c99_strict "${headers[@]}" c-examples/libjpeg/decode_jpeg.c "${libraries[@]}" -o decode_jpeg
    check_same

    for scale in 1/1:3 1/2:2; do
        LIBIDCT_VERBOSE=1 ./decode_jpeg --same --scale "${scale%:*}" <picture.jpg >ours.pnm 2>errors.log
        djpeg -scale "${scale%:*}" picture.jpg | cmp - ours.pnm
        expect "the linked hook" "$(<errors.log)" \
            "libidct: idct_libjpeg_islow_put serves ${scale#*:} of 3 components"
    done
    check_accuracy
    echo "libjpeg-turbo $(pkg-config --modversion libjpeg): the hook changes no byte"
}

# expect_idle HOOK: the hook was built for another libjpeg
expect_idle() {
    HOOK=$PWD/$1 expect_twin_blocks 0 cjpeg harsh.ppm
    HOOK=$PWD/$1 LIBIDCT_VERBOSE=1 expect_twin_blocks 0 djpeg picture.jpg
    grep -q "doing nothing" errors.log || fail "$1 does not say why it is idle"
}

check_libjpeg turbo2.so
expect_failure usage: ./decode_jpeg --scale 1/0
LIBIDCT=quick expect_twin djpeg picture.jpg
grep -q "LIBIDCT=quick is neither" errors.log || fail "an unknown mode gave no warning"
ROUNDS=2 quietly c-examples/libjpeg/bench.sh ./decode_jpeg picture.jpg --same
ROUNDS=2 quietly c-examples/libjpeg/bench.sh turbo2.so cjpeg harsh.ppm

# Python loads libjpeg with a plugin, out of the reach of RTLD_NEXT.
cjpeg -sample 2x2 harsh.ppm >picture.jpg
same_bytes /usr/bin/python3 -c '
import sys
from PIL import Image
picture = Image.open("picture.jpg")
sys.stdout.buffer.write(picture.tobytes())
picture.save(sys.stdout.buffer, "JPEG")'
# libjpeg transforms a few blocks again whenever Pillow's buffer is full.
((BLOCKS >= 3 * LUMA)) || fail "the twins took only $BLOCKS blocks in Pillow"
echo "Pillow: the hook changes no byte"

c99_strict -I"$prefix/include" -DLIBIDCT_STATIC_JPEG c-examples/libjpeg/libidct_hook.c \
    "$SUPPORT/decoders/show_scans.c" "$prefix/lib/libidct.a" -l:libjpeg.a -o static_show_scans \
    -Wl,--wrap=jpeg_start_decompress,--wrap=jpeg_start_output,--wrap=jpeg_start_compress
LIBIDCT_VERBOSE=1 ./static_show_scans progressive.jpg 2>errors.log | cmp - <(./show_scans progressive.jpg)
expect "the scans served with a static libjpeg" "$(grep -c 'serves 3 of 3' errors.log)" 10

# Headers that differ from the library's in the release alone, and in the structures alone.
mkdir headers
for change in 's/\(LIBJPEG_TURBO_VERSION  *[0-9]*\.[0-9]*\)\.[0-9]*/\1/' 's/\(JPEG_LIB_VERSION  *\)62/\180/'; do
    sed "$change" "/usr/include/$(cc -print-multiarch)/jconfig.h" >headers/jconfig.h
    build_counting_hook other.so -Iheaders -I"$prefix/include"
    expect_idle other.so
done

turbo3=$INPUTS/libjpeg-turbo-3
if [[ ! -x $turbo3/bin/djpeg ]]; then
    micromamba create --quiet --yes --prefix "$turbo3" --channel conda-forge libjpeg-turbo=3
fi
(
    export PATH=$turbo3/bin:$PATH PKG_CONFIG_PATH=$turbo3/lib/pkgconfig:$PKG_CONFIG_PATH
    pkg-config --atleast-version=3 libjpeg || fail "pkg-config does not find libjpeg-turbo 3"
    check_libjpeg turbo3.so
    for settings in "-lossless 4" "-precision 12"; do
        read -ra options <<<"$settings"
        expect_twin_blocks 0 cjpeg "${options[@]}" harsh.ppm
        cp stock.out other.jpg
        expect_twin_blocks 0 djpeg other.jpg
    done
    expect_idle turbo2.so
)
expect_idle turbo3.so
echo "libjpeg: the hook is idle under another version"

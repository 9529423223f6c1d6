# shellcheck shell=bash
# The libjpeg hook in unchanged programs, with Debian's libjpeg-turbo 2 and conda-forge's 3.
# shellcheck disable=SC2154 # support/common.sh sets prefix and checkout

ffmpeg -nostdin -v error -ss 2 -i bunny.clip -frames:v 1 -vf crop=1277:715 -y bunny.ppm
ffmpeg -nostdin -v error -i harsh.clip -frames:v 1 -vf scale=in_range=pc -pix_fmt rgb24 -y harsh.ppm

# build_counting_hook LIBRARY [OPTION...]
build_counting_hook() {
    c99_strict -shared -fPIC -o "$@" c-examples/libjpeg/libidct_hook.c \
        "$SUPPORT/decoders/count_calls.c" "$prefix/lib/libidct.a" -Wl,--exclude-libs,ALL \
        -Wl,--wrap=idct_libjpeg_islow_put_rows,--wrap=idct_libjpeg_islow_forward_rows \
        -Wl,--wrap=idct_libjpeg_islow_put12_rows,--wrap=idct_libjpeg_islow_forward12_rows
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
    local picture settings options jpegsuite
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

    jpegsuite=$(real_stream jpegsuite)
    for picture in "$jpegsuite"/*.jpg; do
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
pillow_script='
import sys
from PIL import Image
picture = Image.open("picture.jpg")
sys.stdout.buffer.write(picture.tobytes())
picture.save(sys.stdout.buffer, "JPEG")'
same_bytes /usr/bin/python3 -c "$pillow_script"
# libjpeg transforms a few blocks again whenever Pillow's buffer is full.
((BLOCKS >= 3 * LUMA)) || fail "the twins took only $BLOCKS blocks in Pillow"
echo "Pillow: the hook changes no byte"

# link_static PROGRAM ARCHIVE [OPTION...]: makes static_PROGRAM
link_static() {
    c99_strict "${@:3}" -I"$prefix/include" -DLIBIDCT_STATIC_JPEG c-examples/libjpeg/libidct_hook.c \
        "$SUPPORT/decoders/$1.c" "$prefix/lib/libidct.a" "-l:$2" -o "static_$1" -Wl,--gc-sections \
        -Wl,--wrap=jpeg_start_decompress,--wrap=jpeg_start_output,--wrap=jpeg_start_compress
}

# expect_static PROGRAM PICTURE MESSAGE COUNT: the output is that of the program with no hook
expect_static() {
    "./$1" "$2" >stock.out
    LIBIDCT_VERBOSE=1 "./static_$1" "$2" >ours.out 2>errors.log || fail "static_$1 fails on $2"
    cmp stock.out ours.out || fail "the static hook changes the output of $1 $2"
    expect "'$3' from static_$1 $2" "$(grep -c "$3" errors.log)" "$4"
}

link_static show_scans libjpeg.a
expect_static show_scans progressive.jpg "serves 3 of 3" 10

# For the planes of a 4:2:0 picture, TurboJPEG gives the luma's method to the chroma, whose tables
# may be coarse, or missing if the file ends before their scans.
c99_strict "$SUPPORT/decoders/show_planes.c" -lturbojpeg -o show_planes
link_static show_planes libturbojpeg.a
printf '0;\n1;\n2;\n' >scans.txt
cjpeg -sample 2x2 -scans scans.txt harsh.ppm >scans.jpg
head -c 5000 scans.jpg >truncated.jpg
cjpeg -sample 2x2 -quality 90,1 harsh.ppm >coarse.jpg 2>/dev/null
expect_static show_planes scans.jpg "serves 3 of 3" 1
expect_static show_planes truncated.jpg "serves 0 of 3" 1
expect_static show_planes coarse.jpg "serves 0 of 3" 1
LIBIDCT=fast expect_static show_planes truncated.jpg "serves 0 of 3" 1
echo "a static libjpeg and TurboJPEG: the hook changes no byte"

# Private copies of libjpeg.
LIBIDCT_VERBOSE=1 expect_twin_blocks 0 ./show_planes scans.jpg
grep -q "no picture reached the hook.*libturbojpeg.so" errors.log || fail "no word of libturbojpeg.so"
[[ -d $INPUTS/pillow ]] || quietly /usr/bin/python3 -m pip install --only-binary :all: --target "$INPUTS/pillow" pillow
PYTHONPATH=$INPUTS/pillow LIBIDCT_VERBOSE=1 expect_twin_blocks 0 /usr/bin/python3 -c "$pillow_script"
grep -q "doing nothing.*pip's Pillow" errors.log || fail "no word of pip's Pillow"

# change_headers SED_SCRIPT
change_headers() {
    mkdir -p headers
    sed "$1" "/usr/include/$(cc -print-multiarch)/jconfig.h" >headers/jconfig.h
}

# Headers that differ from the library's in the release alone, and in the structures alone.
for change in 's/\(LIBJPEG_TURBO_VERSION  *[0-9]*\.[0-9]*\)\.[0-9]*/\1/' 's/\(JPEG_LIB_VERSION  *\)62/\180/'; do
    change_headers "$change"
    build_counting_hook other.so -Iheaders -I"$prefix/include"
    expect_idle other.so
done
# A static libjpeg, such as mozjpeg, can be linked with another's headers too.
change_headers 's/\(LIBJPEG_TURBO_VERSION  *\)[0-9.]*/\12.1.0/'
link_static show_scans libjpeg.a -Iheaders
expect_static show_scans progressive.jpg "libidct: doing nothing" 1
if grep serves errors.log; then fail "the hook serves a static libjpeg of another release"; fi

# The marks of mozjpeg, of IJG's libjpeg, and of releases before and after those that we know.
for change in '1i#define JPEG_C_PARAM_SUPPORTED 1' /LIBJPEG_TURBO_VERSION/d \
    's/\(VERSION_NUMBER  *\)[0-9]*/\11005003/' 's/\(VERSION_NUMBER  *\)[0-9]*/\13002090/'; do
    change_headers "$change"
    expect_failure "The hook needs libjpeg-turbo" \
        cc -fsyntax-only -Iheaders -I"$prefix/include" c-examples/libjpeg/libidct_hook.c
done

ffmpeg -nostdin -v error -ss 2 -i bunny.clip -frames:v 1 -vf crop=637:355 -pix_fmt rgb48be -y bunny16.ppm

check_12_bits() {
    local picture settings options libraries
    for picture in bunny16 harsh; do
        for settings in "-quality 100 -sample 1x1" "-quality 1" "-quality 10 -progressive" \
            "-arithmetic -sample 2x1 -restart 3B" "-rgb -smooth 20" "-grayscale"; do
            read -ra options <<<"$settings"
            expect_twin cjpeg -precision 12 "${options[@]}" "$picture.ppm"
            cp stock.out twelve.jpg
            expect_twin djpeg twelve.jpg
        done
    done
    expect "the blocks of a grey 12-bit picture" "$BLOCKS" "$LUMA"

    expect_twin_blocks $((LUMA * 3 / 2)) cjpeg -precision 12 -sample 2x2 harsh.ppm
    cp stock.out twelve.jpg
    LIBIDCT=fast expect_twin_blocks $((LUMA * 3 / 2)) djpeg twelve.jpg
    expect_twin_blocks $((LUMA / 2)) djpeg -scale 1/2 twelve.jpg
    expect_twin djpeg -crop 100x90+50+40 twelve.jpg
    expect_twin_blocks 0 djpeg -dct fast twelve.jpg
    expect_twin_blocks 0 cjpeg -precision 12 -dct fast harsh.ppm
    for settings in 8 12; do
        expect_twin_blocks 0 cjpeg -precision "$settings" -lossless 4 harsh.ppm
        cp stock.out lossless.jpg
        expect_twin_blocks 0 djpeg lossless.jpg
    done

    read -ra libraries <<<"$(pkg-config --cflags --libs libjpeg) -Wl,-rpath,$(pkg-config --variable=libdir libjpeg)"
    c99_strict "$SUPPORT/decoders/encode_overshoot.c" "${libraries[@]}" -o encode_overshoot
    expect_twin_blocks 1 ./encode_overshoot
    echo "libjpeg-turbo $(pkg-config --modversion libjpeg): the hook changes no byte at 12 bits"
}

# use_turbo VERSION: from conda-forge, in the folder where .ci/run installs it
use_turbo() {
    local folder=$checkout/target/libjpegs/libjpeg-turbo-$1
    [[ -x $folder/bin/djpeg ]] || micromamba create --quiet --yes --no-deps --prefix "$folder" \
        --channel conda-forge "libjpeg-turbo=$1"
    export PATH=$folder/bin:$PATH PKG_CONFIG_PATH=$folder/lib/pkgconfig:$PKG_CONFIG_PATH
    expect "the libjpeg that pkg-config finds" "$(pkg-config --modversion libjpeg)" "$1"
}

(
    use_turbo 3.1.2
    HOOK=$PWD/turbo31.so
    read -ra options <<<"$(pkg-config --cflags idct libjpeg)"
    build_counting_hook "$HOOK" "${options[@]}"
    check_12_bits

    use_turbo 3.2.0
    check_libjpeg turbo3.so
    check_12_bits
    # An 8-bit file as 12-bit samples, for which libjpeg scales the coefficients.
    expect_twin_blocks 0 djpeg -precision 12 picture.jpg
    expect_idle turbo2.so
)
expect_idle turbo3.so
echo "libjpeg: the hook is idle under another version"

# shellcheck shell=bash
# The libjpeg example against djpeg, with Debian's libjpeg-turbo 2 and conda-forge's 3.

ffmpeg -nostdin -v error -ss 2 -i bunny.clip -frames:v 1 -vf crop=1277:715 -y bunny.ppm
ffmpeg -nostdin -v error -i harsh.clip -frames:v 1 -vf scale=in_range=pc -pix_fmt rgb24 -y harsh.ppm

# same_as_djpeg PICTURE [SCALE] sets BLOCKS to how many the twin transformed.
same_as_djpeg() {
    BLOCKS=$(./counting_decode_jpeg --same --scale "${2:-1/1}" <"$1" 2>&1 >ours.pnm) || fail "$1: $BLOCKS"
    djpeg -scale "${2:-1/1}" "$1" | cmp - ours.pnm || fail "$* differs from djpeg's picture"
}

check_same() {
    local picture settings options scale
    for picture in bunny harsh; do
        for settings in "-quality 1" "-quality 5 -baseline" "-quality 100 -sample 1x1" \
            "-progressive" "-arithmetic" "-arithmetic -progressive -sample 2x1" \
            "-restart 3B -sample 1x2" "-sample 4x2" "-rgb" "-grayscale -quality 30"; do
            read -ra options <<<"$settings"
            cjpeg "${options[@]}" "$picture.ppm" >picture.jpg 2>/dev/null
            same_as_djpeg picture.jpg
            ((BLOCKS > 0)) || fail "$settings: the twin did not run"
        done
    done
    expect "the blocks of a grey 352x288 picture" "$BLOCKS" $((44 * 36))

    cjpeg bunny.ppm >picture.jpg
    for scale in 1/8 1/2 7/8 2/1; do
        same_as_djpeg picture.jpg "$scale"
        expect "the twin's blocks at a scale of $scale" "$BLOCKS" 0
        ./decode_jpeg --scale "$scale" <picture.jpg | cmp - ours.pnm
    done

    [[ -d $STREAMS ]] || return 0
    for picture in "$STREAMS"/jpegsuite/*.jpg; do
        same_as_djpeg "$picture"
        ((BLOCKS > 0)) || fail "$picture: the twin did not run"
    done
    if ./decode_jpeg --same <"$STREAMS/12bpp.jpg" >ours.pnm 2>/dev/null; then fail "it took 12 bits"; fi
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

# Uses the libjpeg that pkg-config finds, and the programs on PATH.
check_libjpeg() {
    local libraries version
    version=$(pkg-config --modversion libjpeg)
    read -ra libraries <<<"$(pkg-config --cflags --libs idct libjpeg)"
    libraries+=("-Wl,-rpath,$(pkg-config --variable=libdir libjpeg)")
    c99_strict c-examples/libjpeg/decode_jpeg.c "${libraries[@]}" -o decode_jpeg
    c99_strict c-examples/libjpeg/decode_jpeg.c "$SUPPORT/decoders/count_calls.c" \
        -Wl,--wrap=idct_libjpeg_islow_put_rows "${libraries[@]}" -o counting_decode_jpeg
    check_same
    check_accuracy
    echo "libjpeg-turbo $version: --same gives djpeg's bytes"
}

check_libjpeg
expect_failure usage: ./decode_jpeg --scale 1/0
ROUNDS=2 quietly c-examples/libjpeg/bench.sh ./decode_jpeg picture.jpg --same

turbo3=$INPUTS/libjpeg-turbo-3
if [[ ! -x $turbo3/bin/djpeg ]]; then
    micromamba create --quiet --yes --prefix "$turbo3" --channel conda-forge libjpeg-turbo=3
fi
(
    export PATH=$turbo3/bin:$PATH PKG_CONFIG_PATH=$turbo3/lib/pkgconfig:$PKG_CONFIG_PATH
    pkg-config --atleast-version=3 libjpeg || fail "pkg-config does not find libjpeg-turbo 3"
    check_libjpeg
    cjpeg -lossless 4 harsh.ppm >lossless.jpg
    same_as_djpeg lossless.jpg
    expect "the twin's blocks in a lossless JPEG" "$BLOCKS" 0
)

# shellcheck shell=bash
# LIBIDCT_CAPTURE writes each block of a decode once, in natural order, and changes no frame.

# capture STREAM FILE [OPTION...]
capture() {
    checksums "$HOOKED" "$1" "${@:3}" >plain.crc
    LIBIDCT_CAPTURE=$2 checksums "$HOOKED" "$1" "${@:3}" >captured.crc
    cmp -s plain.crc captured.crc || fail "a capture changes the frames of $1"
}

# expect_blocks BLOCKS CODEC [OPTION...], for 5 intra frames of 99 macroblocks
expect_blocks() {
    encode carphone intra.mov "${@:2}" -g 1 -frames:v 5
    capture intra.mov one-thread.bin -threads 1
    expect "the bytes captured from $2" "$(stat -c %s one-thread.bin)" $((5 * 99 * $1 * 128))
    capture intra.mov threads.bin -threads 4
    cmp one-thread.bin threads.bin
}
expect_blocks 6 libxvid -q:v 4
expect_blocks 8 prores -profile:v 2 -pix_fmt yuv422p10
expect_blocks 6 mpeg2video -q:v 4

# Each of these kernels takes its coefficients in another order.
for idct in simple int xvid; do
    capture intra.mov permuted.bin -idct "$idct"
    cmp permuted.bin one-thread.bin
done

expect_capture_of_first_frames

# The runner reads every block, and finds `fast` within 1 of the ideal on them.
encode carphone inter.avi mpeg2video -q:v 4 -bf 2
capture inter.avi inter.bin
status=0
idct-runner compare builtin:fast builtin:ideal --input inter.bin --format json >compared.json || status=$?
expect "the status of compare" "$status" 1
expect "the blocks compared, and their peak difference" \
    "$(jq -c '[.blocks, .input.blocks_out_of_range, .peak_difference]' compared.json)" \
    "[$(($(stat -c %s inter.bin) / 128)),0,1]"

# A picture with one horizontal frequency.
ffmpeg -nostdin -v error -f lavfi -i "nullsrc=s=16x16,format=yuv420p,geq=lum='100+60*cos((2*mod(X,8)+1)*PI/16)+0.5'" \
    -frames:v 1 -c:v ffv1 -f nut -y cosine.clip
# The two coefficients are 8 * 100 and sqrt(32) * 60. ProRes's have 4 more bits, and no level shift.
first_block() {
    od -An -v -td2 --endian=little -w128 -N128 cosine.bin |
        awk -v unit="$1" '{ for (i = 1; i <= NF; i++) if (int($i / unit / 20)) printf "%d:%d ", i - 1, $i / unit / 20 + ($i > 0 ? 0.5 : -0.5) }'
}
encode cosine cosine.mov mpeg2video -q:v 2
capture cosine.mov cosine.bin
expect "MPEG-2's coefficients, in twenties" "$(first_block 1)" "0:40 1:17 "
encode cosine cosine.mov prores -profile:v 3 -pix_fmt yuv422p10
capture cosine.mov cosine.bin
expect "ProRes's coefficients, in twenties" "$(first_block 16)" "0:-11 1:17 "

LIBIDCT_CAPTURE=missing/blocks.bin expect_failure \
    "Cannot write LIBIDCT_CAPTURE=missing/blocks.bin: No such file" decode "$HOOKED" intra.mov ours.yuv
# The disk fills during the first decode, and at the end of the second.
for stream in intra.mov cosine.mov; do
    LIBIDCT_CAPTURE=/dev/full expect_failure "No space left" decode "$HOOKED" "$stream" ours.yuv
done
encode carphone wmv2.avi wmv2 -frames:v 1
LIBIDCT_CAPTURE=none.bin decode "$HOOKED" wmv2.avi ours.yuv -v warning 2>warning.log
grep -q "none.bin is empty" warning.log || fail "an empty capture gave no warning"
echo "capture: whole blocks, each once, in natural order"

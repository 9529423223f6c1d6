# shellcheck shell=bash
# By default, the frames are those of stock FFmpeg, and the twins make them.

expect_stock_frames_of_streams
jpegsuite=$(real_stream jpegsuite)
for picture in "$jpegsuite"/*.jpg; do
    expect_stock_frames ffmpeg-simple "$picture"
done
echo "same: the streams of other encoders"

# same_frames KERNEL STREAM CODEC [OPTION...]
same_frames() {
    local clip
    for clip in carphone harsh; do
        encode "$clip" "${@:2}" -frames:v 6
        expect_stock_frames "$1" "$2" -threads 1
        expect_stock_frames "$1" "$2" -threads 3 -thread_type frame
        expect_stock_frames "$1" "$2" -threads 3 -thread_type slice
    done
    echo "same: ${*:3}: $1"
}

same_frames ffmpeg-simple same.avi mpeg1video -q:v 31 -bf 2
same_frames ffmpeg-simple same.avi mpeg2video -q:v 4 -flags +ildct+ilme -alternate_scan 1 -dc 10
same_frames ffmpeg-simple same.avi mpeg2video -q:v 1 -qmin 1 -pix_fmt yuv422p
same_frames ffmpeg-simple same.avi h261 -q:v 8
same_frames ffmpeg-simple same.avi h263p -q:v 5 -flags +aic+mv4 -aiv 1
same_frames ffmpeg-simple same.mp4 mpeg4 -q:v 5 -bf 2 -mpeg_quant 1 -flags +aic
same_frames ffmpeg-simple same.avi msmpeg4 -q:v 5
same_frames ffmpeg-simple same.avi mjpeg -q:v 1 -qmin 1
same_frames ffmpeg-simple same.avi mjpeg -q:v 31 -vf scale=171:139:in_range=pc
same_frames ffmpeg-simple same.avi dvvideo -s 720x576 -r 25 -pix_fmt yuv420p -flags +ildct
same_frames ffmpeg-simple same.mov dnxhd -profile:v dnxhr_hq -s 352x288 -pix_fmt yuv422p
same_frames ffmpeg-simple10 same.mov dnxhd -profile:v dnxhr_hqx -s 352x288 -pix_fmt yuv422p10
same_frames ffmpeg-prores10 same.mov prores -profile:v 0 -pix_fmt yuv422p10
same_frames ffmpeg-prores10 same.mov prores -profile:v 3 -pix_fmt yuv422p10 -flags +ildct
same_frames ffmpeg-prores12 same.mov prores -profile:v 4 -pix_fmt yuva444p10
same_frames none same.avi wmv2 -q:v 5
same_frames none same.avi libxvid -q:v 5 -bf 2
expect_stock_frames_of_xvid
echo "same: streams that turn out to be from Xvid"

# A compiler may drop a prefetch, since it changes no result.
for function in prefetching_simple_put prefetching_prores10; do
    objdump --disassemble="$function" "$HOOKED" >listing.txt
    grep -qE '\s(prefetch[a-z0-9]*|prfm)\s' listing.txt || fail "$function does not prefetch"
done

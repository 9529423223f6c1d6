# shellcheck shell=bash
# A short check on FFmpeg 5.1, of what the hook does in another way there. The stock side is all
# Debian's, and the shared libavcodec stands in under Debian's own program.

# The tree's codecs are too few for Debian's libavformat and libavfilter, so those are the tree's too.
debian_with_stand_in() {
    LD_LIBRARY_PATH=$TREE/libidct:$TREE/libavfilter:$TREE/libavformat /usr/bin/ffmpeg "$@"
}

# Debian's libavdevice calls the demuxers dv and mpegts.
use_tree ffmpeg-old --enable-decoder=mpeg4,prores --enable-encoder=dnxhd --enable-demuxer=m4v,dv,mpegts
# shellcheck disable=SC2119 # no option gives the default build
build_ffmpeg
expect_capture_of_first_frames

# shellcheck disable=SC2034 # the functions of common.sh read them
STOCK=/usr/bin/ffmpeg HOOKED=debian_with_stand_in
encode carphone old.mov mpeg4 -q:v 4 -bf 2 -frames:v 12
expect_stock_frames ffmpeg-simple old.mov -threads 3
expect_stock_frames_of_xvid
expect_stock_frames_of_real ffmpeg-prores10 prores-422-hq.mov
expect_stock_frames_of_real ffmpeg-prores12 prores-4444.mov
same_file ffmpeg-forward10-quantise harsh yuv422p10 dnxhd -profile:v dnxhr_hqx
echo "FFmpeg $(<"$TREE/RELEASE"): Debian's ffmpeg gives the same frames and files with the stand-in"

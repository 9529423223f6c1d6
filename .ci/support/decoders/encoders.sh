# shellcheck shell=bash
# FFmpeg's ProRes and 10-bit DNxHR encoders use the forward twins, and write the same files.

for clip in bunny harsh; do
    same_file ffmpeg-forward10 "$clip" yuv422p10 prores -profile:v 3
    same_file ffmpeg-forward10 "$clip" yuva444p10 prores_aw -threads 3
    same_file ffmpeg-forward10 "$clip" yuv422p10 prores_ks -profile:v lt -flags +ildct -threads 1
    same_file ffmpeg-forward10 "$clip" yuv444p10 prores_ks -profile:v 4444 -threads 3
    same_file ffmpeg-forward10-quantise "$clip" yuv422p10 dnxhd -profile:v dnxhr_hqx -threads 1
    same_file ffmpeg-forward10-quantise "$clip" yuv422p10 dnxhd -profile:v dnxhr_hqx -threads 3 -thread_type slice
    same_file ffmpeg-forward10-quantise "$clip" yuv444p10 dnxhd -profile:v dnxhr_444 -threads 3 -thread_type frame -ibias 300
    same_file none "$clip" yuv422p dnxhd -profile:v dnxhr_hq
done
# The encoder's own IDCT takes the coefficients in another order.
same_file ffmpeg-forward10-quantise bunny yuv422p10 dnxhd -profile:v dnxhr_hqx -mbd rd -qmax 31 -frames:v 1
# DNxHD has another quantiser than DNxHR, and only a few sizes.
SIZE=1280x720 same_file ffmpeg-forward10-quantise bunny yuv422p10 dnxhd -b:v 90M -frames:v 1
SIZE=1920x1080 same_file ffmpeg-forward10-quantise bunny yuv422p10 dnxhd -b:v 185M -flags +ildct -frames:v 1
echo "encoders: ProRes and DNxHR files are the stock program's"

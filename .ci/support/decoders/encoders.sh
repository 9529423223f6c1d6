# shellcheck shell=bash
# FFmpeg's ProRes and 10-bit DNxHR encoders use the forward twin, and write the same files.

for clip in bunny harsh; do
    same_file ffmpeg-forward10 "$clip" yuv422p10 prores -profile:v 3
    same_file ffmpeg-forward10 "$clip" yuva444p10 prores_aw -threads 3
    same_file ffmpeg-forward10 "$clip" yuv422p10 prores_ks -profile:v lt -flags +ildct -threads 1
    same_file ffmpeg-forward10 "$clip" yuv444p10 prores_ks -profile:v 4444 -threads 3
    same_file ffmpeg-forward10 "$clip" yuv422p10 dnxhd -profile:v dnxhr_hqx -threads 1
    same_file ffmpeg-forward10 "$clip" yuv422p10 dnxhd -profile:v dnxhr_hqx -threads 3
    same_file ffmpeg-forward10 "$clip" yuv444p10 dnxhd -profile:v dnxhr_444
    same_file none "$clip" yuv422p dnxhd -profile:v dnxhr_hq
done
echo "encoders: ProRes and DNxHR files are the stock program's"

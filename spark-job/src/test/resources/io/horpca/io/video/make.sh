#!/usr/bin/env bash
# Makes the fixtures beside it. Needs FFmpeg 8 with x264, x265 and libvpx.
# Frame n has red 20 + 4n, green 40 + 5x and blue 40 + 6y at column x and row y.
set -euo pipefail
cd "$(dirname "$0")"

ff() { ffmpeg -v error -y "${@:1:$#-1}" -fflags +bitexact "${!#}"; }
# ramps SIZE CHROMA_LOCATION OPTIONS...: the location is the one that the codec implies.
ramps() {
  ff -f lavfi -i "nullsrc=size=$1:rate=30000/1001,format=gbrp,geq=r=20+4*N:g=40+5*X:b=40+6*Y" \
    -vf "setpts='${times:-PTS}',scale=out_chroma_loc=$2:flags=bicubic+accurate_rnd+full_chroma_inp" \
    -frames:v 48 "${@:3}"
}
x264=(-c:v libx264 -crf 4 -pix_fmt yuv420p)

ramps 32x24 left "${x264[@]}" -x264-params keyint=10:scenecut=0:bframes=3:b-adapt=0:open-gop=1:repeat-headers=1 \
  -movflags +faststart open-gop.mp4
for container in mkv ts flv h264; do ff -i open-gop.mp4 -c copy "open-gop.$container"; done
ff -r 30000/1001 -i open-gop.h264 -c copy open-gop.avi
for matrix in 3 8 10 14; do # Reserved, YCgCo, BT.2020 with constant luminance, ICtCp.
  ff -i open-gop.h264 -frames:v 5 -c copy -bsf:v "h264_metadata=matrix_coefficients=$matrix" "matrix-$matrix.h264"
done
ff -ss 0.43 -i open-gop.mp4 -c copy trimmed.mp4
ff -display_rotation 90 -i open-gop.mp4 -c copy -aspect 8:3 turned-left.mp4
ramps 32x24 left "${x264[@]}" -x264-params keyint=10:intra-refresh=1:bframes=0 intra-refresh.mkv
times='(N+10*gte(N,20))/FRAME_RATE/TB' ramps 32x24 left "${x264[@]}" -fps_mode vfr paused.mp4
ramps 32x24 left -c:v libx265 -crf 2 -pix_fmt yuv420p10le -colorspace bt709 \
  -x265-params keyint=10:scenecut=0:bframes=3:b-adapt=0:info=0:log-level=error ten-bits.mkv
ramps 32x24 left -c:v mpeg2video -q:v 1 -qmin 1 -bf 2 -g 9 mpeg2.mpg
ramps 32x24 left -c:v mpeg4 -q:v 1 -qmin 1 -bf 2 -g 9 mpeg4.avi
ramps 32x24 center -c:v mjpeg -q:v 2 mjpeg.avi
ramps 33x25 center -c:v libvpx-vp9 -crf 4 -b:v 0 -pix_fmt yuv420p -g 12 odd.webm

# Lossless grey: 1000n + 16y + x.
ff -f lavfi -i "nullsrc=size=7x5,format=gray16le,geq=lum=1000*N+16*Y+X:i=n" -frames:v 48 \
  -c:v ffv1 -level 3 -slices 4 grey16.mkv
ff -f lavfi -i sine=duration=0.1 -c:a aac sound.mp4

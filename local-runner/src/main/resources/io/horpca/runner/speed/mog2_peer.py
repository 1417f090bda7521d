"""OpenCV's MOG2 on a folder of clips, with decoding and connected components. Prints the frames."""

import sys
from pathlib import Path

import cv2

subtractor = cv2.createBackgroundSubtractorMOG2()
frames = 0
for clip in sorted(Path(sys.argv[1]).glob("*.mp4")):
    video = cv2.VideoCapture(str(clip))
    while (frame := video.read()[1]) is not None:
        # Shadows are labelled 127.
        cv2.connectedComponentsWithStats(cv2.compare(subtractor.apply(frame), 255, cv2.CMP_EQ))
        frames += 1
if frames == 0:
    sys.exit("This OpenCV decodes no frame of the clips.")
print(frames)

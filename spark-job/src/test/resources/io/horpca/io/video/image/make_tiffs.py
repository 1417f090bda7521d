"""Makes the TIFF fixtures in tiff/. Needs numpy, tifffile, imagecodecs and OpenCV.

A frame has 2 rows of 20 pixels. Sample n, counted by row, column and band, is made of 37n mod 251.
"""

import os
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import tifffile
from numpy.typing import NDArray

folder = Path(__file__).parent / "tiff"
folder.mkdir(exist_ok=True)
os.chdir(folder)


def frame(dtype: str, bands: int = 1, gain: float = 1, offset: float = 0) -> NDArray[Any]:
    codes = 37 * np.arange(40 * bands).reshape(2, 20, bands) % 251
    return (gain * codes + offset).astype(dtype).squeeze()


def write(name: str, data: NDArray[Any], photometric: str = "minisblack", **options: Any) -> None:
    tifffile.imwrite(name + ".tif", data, photometric=photometric, metadata=None, **options)


lzw: dict[str, Any] = dict(compression="lzw", predictor=2)
cv2.imwrite("opencv-grey16.tif", frame("u2", 1, 257))
cv2.imwrite("opencv-rgb16.tif", frame("u2", 3, 257)[..., ::-1])
cv2.imwrite("opencv-rgba8.tif", frame("u1", 4)[..., [2, 1, 0, 3]])
write("tiled-big-endian", frame("u2", 1, 257), tile=(16, 16), byteorder=">", **lzw)
write("planar16", frame("u2", 3, 257).transpose(2, 0, 1), "rgb", planarconfig="separate", **lzw)
write("planar8", frame("u1", 3).transpose(2, 0, 1), "rgb", planarconfig="separate", **lzw)
write("white-is-zero", frame("u2", 1, 257), "miniswhite", **lzw)
write("white-is-zero-float", frame("f4", 1, 0.25, -30), "miniswhite")
write("int16-deflate", frame("i2", 1, 257, -32000), compression="zlib", predictor=2)
write("int8", frame("i1", 1, 1, -128))
write("int8-rgb", frame("i1", 3, 1, -128), "rgb", **lzw)
write("float16", frame("f2", 1, 0.25, -30))
write("float16-rgb", frame("f2", 3, 0.25, -30), "rgb")
write("float16-extremes", np.array([[np.nan, np.inf, -np.inf, 65504, 2**-24, -0.0]], "f2"))
write("twelve-bits", frame("u2", 1, 16), bitspersample=12)
write("grey-alpha", frame("u2", 2, 257), extrasamples=["unassalpha"], **lzw)
write("three-bands", frame("u2", 3, 257), planarconfig="contig")

# Sound files that are refused.
write("two-bands", frame("u2", 2), planarconfig="contig")
write("rgb-infrared", frame("u1", 4), "rgb", extrasamples=["unspecified"])
write("five-bands", frame("u1", 5), planarconfig="contig")
write("float-predictor", frame("f4"), compression="zlib", predictor=3)
write("zstd", frame("u1"), compression="zstd")
write("bigtiff", frame("u1"), bigtiff=True)
write("int32", frame("i4"))
write("complex", frame("c8"))

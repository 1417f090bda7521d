"""Makes fixtures.zip, each file with its format's own tools.

Needs NumPy, SciPy, zarr 2, h5py, netCDF4 and xarray (Debian's python3-* packages will do).
Unless a comment says otherwise, an array holds 0, 1, 2, ... in the shape 3x4x5.
"""

import os
import shutil
import tempfile
import zipfile
from pathlib import Path
from typing import Any
from unittest import mock

import h5py
import netCDF4
import numcodecs as nc
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse
import xarray as xr
import zarr
from numpy.typing import NDArray

COUNTING = np.arange(60.0).reshape(3, 4, 5)
CHUNKS = (2, 3, 4)
TYPES = ["?", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "f8", "f16"]


def extremes(code: str) -> NDArray[Any]:
    """COUNTING, with the type's least and greatest values in its first two cells."""
    array = COUNTING.astype(code)
    if array.dtype.kind in "iu":
        array.flat[:2] = np.iinfo(code).min, np.iinfo(code).max
    elif array.dtype.kind == "f":
        array.flat[:2] = -(2.0**-24), 65504
    return array


def npy() -> None:
    os.makedirs("types")
    for code in TYPES:
        array = extremes(code)
        np.save(f"types/{array.dtype.name}.npy", array)
        np.save(f"types/{array.dtype.name}-big.npy", array.astype(">" + code))
        np.save(f"types/{array.dtype.name}-expected.npy", array.astype(float))
    np.save("fortran.npy", np.asfortranarray(COUNTING))
    for version in 2, 3:
        with open(f"version-{version}.npy", "wb") as file:
            np.lib.format.write_array(file, COUNTING, (version, 0))
    np.save("complex.npy", COUNTING * 1j)
    np.save("pickled.npy", COUNTING.astype(object))
    np.save("records.npy", np.zeros((2, 2), "f4,i4"))
    np.savez("stored.npz", data=COUNTING, times=np.arange(3), note="text")
    np.savez_compressed("deflated.npz", data=np.asfortranarray(COUNTING), keep=COUNTING % 2 == 1)
    with mock.patch.object(zipfile, "ZIP64_LIMIT", 16):
        np.savez_compressed("zip64.npz", data=COUNTING)


def zarr_arrays() -> None:
    cases = {
        name: dict(compressor=codec)
        for name, codec in dict(
            raw=None,
            zlib=nc.Zlib(),
            gzip=nc.GZip(),
            zstd=nc.Zstd(),
            lz4=nc.LZ4(),
            bz2=nc.BZ2(),
            lzma=nc.LZMA(),
        ).items()
    }
    cases["fortran"] = dict(order="F", dtype=">i2")
    cases["nested"] = dict(dimension_separator="/")
    cases["delta"] = dict(dtype="<i8", filters=[nc.Delta("<i8", astype="i1")])
    cases["float-delta"] = dict(filters=[nc.Delta("<f8")])
    cases["scaled"] = dict(filters=[nc.FixedScaleOffset(30, 4, "<f8", "<i2")])
    cases["quantized"] = dict(filters=[nc.Quantize(2, "<f8", "<f4")])
    cases["checked"] = dict(
        filters=[nc.AsType("u1", "<f8"), nc.Shuffle(4), nc.CRC32(), nc.Adler32()]
    )
    for name, options in cases.items():
        zarr.array(COUNTING, chunks=CHUNKS, store=f"codecs/{name}.zarr", **options)
    # 150x151, with a period long enough for BloscLZ's far matches.
    periodic = (np.arange(150 * 151) % 2500 // 4).reshape(150, 151).astype("f4")
    for name in nc.blosc.list_compressors():
        for shuffle in 0, 1, 2:
            zarr.array(
                periodic,
                chunks=(144, 151),
                store=f"blosc/{name}-{shuffle}.zarr",
                compressor=nc.Blosc(name, 9, shuffle, 4096 if shuffle else 0),
            )
    for fill in 0, np.nan, None:  # The last of two chunks is absent.
        zarr.array(COUNTING, chunks=(2, 4, 5), fill_value=fill, store=f"absent-{fill}.zarr")
        os.remove(f"absent-{fill}.zarr/1.0.0")


def labelled() -> None:
    """Packed variables, with a gap at cell 7, and what xarray reads back from each file."""
    values = np.where(COUNTING == 7, np.nan, COUNTING * 0.1 + 270)
    modes = ("time", "station", "depth")
    data = xr.Dataset(
        {"temp": (modes, values, {"units": "K"}), "rain": (modes, values)},
        {
            "time": pd.date_range("2024-02-28", periods=3),
            "depth": np.arange(5, dtype="f4") / 10,
            "station": np.array(["007", "7", "Zürich", "<b>"], object),
        },
    )
    packing = {
        "temp": dict(dtype="i2", scale_factor=0.1, add_offset=273.15, _FillValue=-32767),
        "rain": dict(dtype="f4", _FillValue=1e20),
    }
    data.to_zarr("labelled.zarr", encoding=packing)
    data.to_netcdf("labelled-4.nc", encoding={k: dict(v, zlib=True) for k, v in packing.items()})
    data.to_netcdf(
        "labelled-3.nc", format="NETCDF3_CLASSIC", encoding=packing, unlimited_dims="time"
    )
    for name, read in (
        ("labelled.zarr", xr.open_zarr),
        ("labelled-4.nc", xr.open_dataset),
        ("labelled-3.nc", xr.open_dataset),
    ):
        for variable in data:
            np.save(f"{name}-{variable}.npy", read(name)[variable].values)


def netcdf() -> None:
    for name, kind in (1, "CLASSIC"), (2, "64BIT_OFFSET"), (5, "64BIT_DATA"):
        for variables in 1, 2:  # Records are padded only when variables share them.
            with netCDF4.Dataset(
                f"cdf{name}-{variables}.nc", "w", format="NETCDF3_" + kind
            ) as file:
                for mode, size in ("t", None), ("y", 3), ("x", 5):
                    file.createDimension(mode, size)
                for variable in ("data", "other")[:variables]:  # 4x3x5
                    file.createVariable(variable, "i1", ("t", "y", "x"))[:] = COUNTING.reshape(
                        4, 3, 5
                    )
    with netCDF4.Dataset("unsigned.nc", "w", format="NETCDF3_CLASSIC") as file:
        file.createDimension("x", 2)
        data = file.createVariable("data", "i1", ("x", "x"))
        data[:] = [[1, -56], [-1, -2]]
        data.setncatts({"_Unsigned": "true", "missing_value": np.array([-1, -2], "i1")})


def hdf5() -> None:
    for version in "earliest", "latest":
        with h5py.File(f"{version}.h5", "w", libver=version) as file:

            def add(name: str, data: object = COUNTING, **options: object) -> None:
                file.create_dataset(name, data=data, track_times=False, **options)

            add("group/plain")
            add("big", COUNTING.astype(">u2"))
            add("half", COUNTING.astype("f2"))
            add("single-chunk", chunks=COUNTING.shape, compression="gzip")
            add("filtered", chunks=CHUNKS, compression="gzip", shuffle=True, fletcher32=True)
            add("lzf", chunks=CHUNKS, compression="lzf")
            add("lzf-skipped", COUNTING.astype("u1"), chunks=COUNTING.shape, compression="lzf")
            add("roomy", chunks=CHUNKS, maxshape=(9, 9, 9))
            add("unlimited-0", chunks=CHUNKS, maxshape=(None, 4, 5))
            add("unlimited-2", chunks=CHUNKS, maxshape=(3, 4, None))
            add("unlimited-all", chunks=CHUNKS, maxshape=(None,) * 3)
            add("scale-offset", COUNTING.astype("i4"), scaleoffset=0)
            add("flags", COUNTING % 2 == 1)
            space = h5py.h5s.create_simple(COUNTING.shape)
            bits = h5py.h5d.create(
                file.id, b"bits", h5py.h5t.STD_B8LE, space
            )  # As PyTables stores flags.
            bits.write(space, space, (COUNTING % 2).astype("u1"), h5py.h5t.STD_B8LE)
            for name, largest in ("absent", None), ("absent-unlimited", (None, 4, 5)):
                file.create_dataset(
                    name, COUNTING.shape, "f4", chunks=(1, 4, 5), maxshape=largest, fillvalue=-1
                )[::2] = COUNTING[::2]
            file["group/loop"] = file["group"]
            file["elsewhere"] = h5py.ExternalLink("other.h5", "/data")


def mat() -> None:
    scipy.io.savemat("plain.mat", {"data": COUNTING, "rate": 5.0, "title": "text"})
    scipy.io.savemat(
        "compressed.mat",
        {
            "study": {
                "id": 1,
                "data": COUNTING.astype("i2"),
                "more": {"data": COUNTING.astype("f4")},
            },
            "sparse": scipy.sparse.eye(3).tocsc(),
            "complex": COUNTING * 1j,
        },
        do_compression=True,
    )
    scipy.io.savemat("version-4.mat", {"data": COUNTING[0]}, format="4")


if __name__ == "__main__":
    target = Path(__file__).resolve().with_name("fixtures")
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for make in npy, zarr_arrays, labelled, netcdf, hdf5, mat:
            make()
        shutil.make_archive(str(target), "zip")

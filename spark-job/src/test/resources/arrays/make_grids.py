"""Makes grids.zip: NetCDF, TIFF and NIfTI files as their own tools write them.

Needs NumPy, h5py, netCDF4, xarray, zarr, tifffile, imagecodecs, rasterio and NiBabel.
Unless a comment says otherwise, an array holds 0, 1, 2, ... in the shape 3x4x5.
"""

import os
import shutil
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import netCDF4
import nibabel
import numpy as np
import rasterio
import tifffile
import xarray as xr
from numpy.typing import NDArray

COUNTING = np.arange(60.0).reshape(3, 4, 5)
MODES = ("time", "lat", "lon")
UTM = dict(crs="EPSG:32633", transform=rasterio.Affine(30, 0, 500000, 0, -30, 4100000))


def declared_gaps() -> None:
    """Each variable is 2x2 and is written as it is stored."""
    i2, f4 = partial(np.array, dtype="i2"), partial(np.array, dtype="f4")
    cases: dict[str, tuple[str, list[float], dict[str, object]]] = {
        "range": ("i2", [0, 100, 101, -1], dict(valid_range=i2([0, 100]))),
        "minimum": ("f4", [0.1, 0.09, 5, 1e9], dict(valid_min=0.1)),
        "packed": ("i2", [0, 100, 250, 50], dict(valid_range=i2([0, 100]), scale_factor=0.5)),
        "unpacked": (
            "i2",
            [0, 100, 250, -100],
            dict(valid_range=f4([260, 330]), scale_factor=0.5, add_offset=280.0),
        ),
        "wide": (
            "i2",
            [0, 1000, -32000, 32000],
            dict(valid_range=f4([0, 20000]), scale_factor=2.0**-10, add_offset=280.0),
        ),
        "floats": (
            "i2",
            [0, 8192, 10001, -1],
            dict(valid_range=f4([0, 10000]), scale_factor=2.0**-13),
        ),
        "unsigned": ("i2", [1, -6, -5, -30000], dict(valid_range=i2([0, -6]), _Unsigned="true")),
        "bytes": ("i1", [1, -56, -5, 127], dict(valid_range=i2([0, 250]))),
        "texts": (
            "i2",
            [4, -1000, 8, 99],
            dict(missing_value="-1000", scale_factor="0.25f", valid_range="0, 10"),
        ),
    }
    for name, kind in ("gaps-3.nc", "NETCDF3_CLASSIC"), ("gaps-4.nc", "NETCDF4"):
        with netCDF4.Dataset(name, "w", format=kind) as file:
            file.createDimension("y", 2)
            file.createDimension("x", 2)
            for variable, (code, values, attributes) in cases.items():
                data = file.createVariable(variable, code, ("y", "x"))
                data[:] = np.reshape(values, (2, 2))
                data.setncatts(attributes)
            for code in "i2", "i4", "f4", "f8":  # The second row is never written.
                file.createVariable("unwritten_" + code, code, ("y", "x"))[0] = [1, 2]


def dataset() -> None:
    data = xr.Dataset(
        {
            "sst": (
                MODES,
                COUNTING + 280,
                dict(units="K", grid_mapping="crs", standard_name="sea_surface_temperature"),
            ),
            "chl": (MODES, COUNTING / 1024, dict(units="mg m-3", grid_mapping="crs")),
            "sea": (MODES[1:], COUNTING[0] % 7 != 0),
            "crs": ((), 0, dict(grid_mapping_name="latitude_longitude", semi_major_axis=6378137.0)),
            "time_bnds": (("time", "nv"), [[0, 1], [1, 2], [2, 3]]),
            "lat_bnds": (("lat", "nv"), np.arange(4.0)[:, None] + [9.5, 10.5]),
        },
        {
            "time": ("time", [0, 1, 2], dict(units="days since 2024-02-28", bounds="time_bnds")),
            "lat": ("lat", np.arange(4.0) + 10, dict(units="degrees_north", bounds="lat_bnds")),
            "lon": ("lon", np.arange(5, dtype="f4"), dict(units="degrees_east")),
            "area": (MODES[1:], COUNTING[1]),
            "depth": 0.5,
            "basin": ("lat", ["a", "bb", "Ö", "d"]),
        },
        dict(title="Test", version=np.int32(3)),
    )
    packing = {"sst": dict(dtype="i2", scale_factor=0.5, add_offset=290.0, _FillValue=-1000)}
    data.to_netcdf("ocean-3.nc", format="NETCDF3_CLASSIC", encoding=packing)
    data.to_netcdf("ocean-4.nc", encoding=packing)
    for version in 2, 3:
        data.to_zarr(
            f"ocean-{version}.zarr", zarr_format=version, consolidated=False, encoding=packing
        )
    data[["sea"]].isel(lat=slice(None, None, -1)).to_netcdf(
        "flipped-mask.nc", format="NETCDF3_CLASSIC"
    )

    def save(part: xr.Dataset, path: str, **options: Any) -> None:
        os.makedirs(os.path.dirname(path), exist_ok=True)
        part.drop_vars(["sea", "basin"]).to_netcdf(path, **{"format": "NETCDF3_CLASSIC", **options})

    # The names run against time. The last day has its own packing, epoch and format.
    save(data.isel(time=[0, 1]).assign_attrs(day="first"), "days/b.nc", encoding=packing)
    last = data.isel(time=[2]).assign(time_bnds=(("time", "nv"), [[0, 24]]))
    last["time"] = ("time", [0], dict(units="hours since 2024-03-01", bounds="time_bnds"))
    save(
        last,
        "days/a.nc",
        format="NETCDF4",
        encoding={
            "sst": dict(dtype="i2", scale_factor=0.25, add_offset=300.0, _FillValue=7, zlib=True)
        },
    )
    for day in range(3):
        save(data.isel(time=day), f"scalar-time/{2 - day}.nc")
        timeless = data.isel(time=day).drop_vars(["time", "time_bnds"])
        save(
            timeless.assign_attrs(time_coverage_start=f"2024-03-0{day + 1}T06:00:00Z"),
            f"stated-time/{2 - day}.nc",
        )
    save(data.isel(time=[2]).assign_coords(lon=data.lon + 0.5), "odd/shifted.nc")
    save(data.isel(time=[2]).assign(sst=data.sst[2:].assign_attrs(units="degC")), "odd/celsius.nc")
    save(data.isel(time=[1]), "odd/again.nc")
    os.makedirs("plain-hdf5")
    for name, times in ("b", [0, 1]), ("a", [2]):
        with h5py.File(f"plain-hdf5/{name}.h5", "w") as file:
            file["data"], file["time"] = COUNTING[times], times


def single_days() -> None:
    """Written without xarray, which would give the grid mapping a value."""

    def save(
        path: str,
        day: int,
        values: NDArray[Any],
        mapping: str = "polar_stereographic",
        **attributes: object,
    ) -> None:
        os.makedirs(os.path.dirname(path), exist_ok=True)
        with netCDF4.Dataset(path, "w", format="NETCDF4" if day % 2 else "NETCDF3_CLASSIC") as file:
            for mode, size in zip(MODES, (1, 4, 5), strict=False):
                file.createDimension(mode, size)
            time = file.createVariable("time", "f8", ("time",))
            time[:], time.units = day, "days since 2024-02-28"
            file.createVariable("crs", "i4").grid_mapping_name = mapping
            data = file.createVariable("v", "i2", MODES)
            data[0] = values
            data.setncatts(dict(grid_mapping="crs", **attributes))

    for day in range(3):
        save(f"unset-crs/{day}.nc", day, COUNTING[day])
        save(
            f"slopes/{day}.nc",
            day,
            COUNTING[day] * 2**day,
            Slope=2.0**-day,
            valid_range=np.array([300, 0], "i2"),
        )
    save("odd/mercator.nc", 3, COUNTING[0], "mercator")


def tiffs() -> None:
    os.makedirs("tiff")

    def stack(name: str, code: str, **options: Any) -> None:
        tifffile.imwrite(
            f"tiff/{name}.tif", COUNTING.astype(code), **{"photometric": "minisblack", **options}
        )

    stack("plain", "u2", rowsperstrip=3)
    stack("big", ">f8", bigtiff=True, byteorder=">")
    stack("lzw", "i4", compression="lzw", predictor=2)
    stack("deflate", ">i2", compression="zlib", predictor=2, byteorder=">", tile=(16, 16))
    stack("zstd", "f4", compression="zstd", predictor=3)
    stack("lzma", "f2", compression="lzma")
    stack("packbits", "i1", compression="packbits")
    stack("planar", "u1", photometric="rgb", planarconfig="separate")
    stack("interleaved", "u4", planarconfig="contig", compression="lzw", predictor=2)
    stack("one-directory", "u2", imagej=True, truncate=True, metadata={"axes": "TYX"})
    tifffile.imwrite("bits.tif", COUNTING % 3 == 0, photometric="minisblack")
    tifffile.imwrite("jpeg.tif", np.zeros((16, 16), "u1"), compression="jpeg")
    # 120x120, with enough strings to fill LZW's table.
    tifffile.imwrite(
        "long-lzw.tif",
        (np.arange(14400) ** 2 % 1009 % 32).reshape(120, 120).astype("u1"),
        compression="lzw",
    )
    hyperstack = np.arange(120, dtype="u2").reshape(3, 2, 4, 5)
    tifffile.imwrite("imagej.tif", hyperstack, imagej=True, metadata={"axes": "TCYX"})
    tifffile.imwrite("ome.tif", hyperstack, ome=True, metadata={"axes": "ZTYX"})

    def raster(path: str, values: NDArray[Any], **options: object) -> Any:
        os.makedirs(os.path.dirname(path), exist_ok=True)
        return rasterio.open(
            path,
            "w",
            "GTiff",
            values.shape[2],
            values.shape[1],
            len(values),
            dtype=values.dtype,
            **{**UTM, **options},
        )

    with raster(
        "tiff/bands.tif",
        COUNTING,
        compress="deflate",
        predictor=3,
        tiled=True,
        blockxsize=16,
        blockysize=16,
    ) as file:
        file.write(COUNTING)
        file.build_overviews([2])
    for day in range(3):  # Cell 7 has no data, and each day its own scale.
        stored = np.where(COUNTING == 7, -9999, (COUNTING - 10) * 2**day)[day : day + 1].astype(
            "i2"
        )
        with raster(
            f"rasters/ndvi.A2024{59 + day:03}.tif", stored, nodata=-9999, compress="lzw"
        ) as file:
            file.write(stored)
            file.scales, file.offsets = [2.0**-day], [10]
    with raster("odd/zone.tif", stored, crs="EPSG:32634") as file:
        file.write(stored)


def volumes() -> None:
    os.makedirs("nifti")
    affine = np.array([[0, -2, 0, 90], [1.5, 0, 0, -126], [0, 0, 3, -72], [0, 0, 0, 1]])
    image = nibabel.Nifti1Image(COUNTING.astype("f4"), affine)
    image.header.extensions.append(nibabel.nifti1.Nifti1Extension("comment", b"a comment"))
    image.to_filename("nifti/plain.nii")
    scaled = nibabel.Nifti1Image(
        (2 * COUNTING - 20).astype(">i2"), affine, nibabel.Nifti1Header(endianness=">"), dtype="i2"
    )
    scaled.header.set_slope_inter(0.5, 10)
    scaled.to_filename("nifti/scaled.nii.gz")
    nibabel.Nifti2Image(COUNTING, affine).to_filename("nifti/two.nii")
    nibabel.Nifti1Pair(COUNTING.astype("u1"), affine).to_filename("nifti/pair.hdr")
    nibabel.Nifti1Image(COUNTING.astype("c8"), affine).to_filename("nifti/complex.nii")
    nibabel.AnalyzeImage(COUNTING.astype("u1"), affine).to_filename("nifti/analyze.hdr")


if __name__ == "__main__":
    target = Path(__file__).resolve().with_name("grids")
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for make in declared_gaps, dataset, single_days, tiffs, volumes:
            make()
        shutil.make_archive(str(target), "zip")
